package sparksvi.internal.io.rows;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Many short strings in one, which takes a fifth of the memory and is serialized at one go. */
final class PackedNames implements Serializable {
  private static final long serialVersionUID = 1L;

  private final String text;

  /** Where each name ends in the text, complemented for a null. Nulls at the end are left out. */
  private final int[] ends;

  private PackedNames(String text, int[] ends) {
    this.text = text;
    this.ends = ends;
  }

  static PackedNames of(List<? extends @Nullable String> names) {
    int size = names.size();
    while (size > 0 && names.get(size - 1) == null) {
      size--;
    }
    Packer packer = new Packer();
    names.subList(0, size).forEach(packer::add);
    return packer.pack();
  }

  int size() {
    return ends.length;
  }

  @Nullable String get(int index) {
    return index >= ends.length || ends[index] < 0 ? null : orEmpty(index);
  }

  String orEmpty(int index) {
    return index >= ends.length ? "" : text.substring(index == 0 ? 0 : end(index - 1), end(index));
  }

  /** Returns a list that makes each string only when it is asked for. */
  List<String> asList() {
    return new Unpacking();
  }

  private int end(int index) {
    return ends[index] < 0 ? ~ends[index] : ends[index];
  }

  /** Takes names one at a time, so that they are never all strings at once. */
  static final class Packer {
    private final StringBuilder text = new StringBuilder();
    private final IntStream.Builder ends = IntStream.builder();

    void add(@Nullable String name) {
      ends.add(name == null ? ~text.length() : text.append(name).length());
    }

    PackedNames pack() {
      return new PackedNames(text.toString(), ends.build().toArray());
    }
  }

  private final class Unpacking extends AbstractList<String> implements RandomAccess, Serializable {
    private static final long serialVersionUID = 1L;

    @Override
    public String get(int index) {
      return orEmpty(Objects.checkIndex(index, ends.length));
    }

    @Override
    public int size() {
      return ends.length;
    }
  }
}
