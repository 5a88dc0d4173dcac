package sparksvi.internal.io.file;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Works out how a text file is encoded. */
public final class Encodings {
  private static final int SAMPLE_BYTES = 256;

  private Encodings() {}

  /**
   * Returns the encoding that the content marks, else the declared one, else null: UTF-8 or a code
   * page, which only the lines themselves can tell. The stream is left where it was.
   */
  public static @Nullable Charset of(InputStream content, @Nullable String declared)
      throws IOException {
    content.mark(SAMPLE_BYTES);
    String start = new String(content.readNBytes(SAMPLE_BYTES), StandardCharsets.ISO_8859_1);
    content.reset();
    if (start.startsWith("\u00ff\u00fe\0\0") || start.startsWith("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32");
    }
    if (start.startsWith("\u00ff\u00fe") || start.startsWith("\u00fe\u00ff")) {
      return StandardCharsets.UTF_16;
    }
    if (start.startsWith("\u00ef\u00bb\u00bf")) {
      return StandardCharsets.UTF_8;
    }
    return declared != null ? Charset.forName(declared) : unmarkedUtf16(start);
  }

  /** Whether a line break in this encoding can be found from any byte onwards. */
  public static boolean isSplittable(@Nullable Charset charset) {
    return charset == null || charset.equals(StandardCharsets.UTF_8);
  }

  /** Digits and separators in UTF-16 leave a zero in every other byte. */
  private static @Nullable Charset unmarkedUtf16(String start) {
    int[] zeros = new int[2];
    for (int i = 0; i < start.length(); i++) {
      zeros[i % 2] += start.charAt(i) == 0 ? 1 : 0;
    }
    if (Math.max(zeros[0], zeros[1]) <= start.length() / 4
        || Math.min(zeros[0], zeros[1]) > start.length() / 32) {
      return null;
    }
    return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
  }
}
