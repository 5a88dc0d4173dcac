package sparksvi.internal.io.records;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** How the cells of a named column are read. The last two leave the choice to the cells. */
public enum CellType {
  NUMBER,
  LOGICAL,
  TEXT,
  /** Text, in which a whole number that became a float is spelled as it was. */
  ID,
  /** Numbers, unless words prevail. */
  ANY,
  /** Numbers only if every cell is one, and no two ids would become the same. */
  LEVELS;

  /** Among words, "none" and "?" are answers. */
  private static final Set<String> MISSING_TEXT =
      Set.of("", "NA", "#N/A", "<NA>", "NaN", "nan", "NULL", "null");

  /** What was meant as a number or as the lack of one, such as $1,200, 5 %, (3.5) or a dash. */
  private static final Pattern NO_WORD = Pattern.compile("[\\p{Sc}%\\h(),.'+\u2212-]*+");

  static boolean isMissingText(String cell) {
    return MISSING_TEXT.contains(cell);
  }

  static boolean isLogical(String cell) {
    return cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false");
  }

  boolean isOpen() {
    return this == ANY || this == LEVELS;
  }

  boolean isText() {
    return this == TEXT || this == ID;
  }

  DataType inSpark() {
    return isText()
        ? DataTypes.StringType
        : this == LOGICAL ? DataTypes.BooleanType : DataTypes.DoubleType;
  }

  /** Chooses for an open type. Cells count once each, so one word is a stray however common. */
  CellType judge(Collection<String> cells) {
    List<String> filled = cells.stream().distinct().filter(cell -> !isMissingText(cell)).toList();
    long logical = filled.stream().filter(CellType::isLogical).count();
    long numbers =
        filled.stream().filter(cell -> !Double.isNaN(FieldProfile.number(cell))).count() - logical;
    if (this == LEVELS) {
      List<String> ids = filled.stream().filter(StringUtils::isNumeric).toList();
      boolean keepsIds = ids.stream().map(FieldProfile::number).distinct().count() == ids.size();
      return logical == filled.size()
          ? LOGICAL
          : numbers == filled.size() && keepsIds ? NUMBER : TEXT;
    }
    List<String> others = filled.stream().filter(FieldProfile::isWord).toList();
    long amounts = others.stream().filter(CellType::isAmount).count();
    long words = others.stream().filter(cell -> !NO_WORD.matcher(cell).matches()).count() - amounts;
    if (logical > Math.max(words, numbers)) {
      return LOGICAL;
    }
    return numbers + amounts >= Math.max(1, words) ? NUMBER : TEXT;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  private static boolean isAmount(String cell) {
    return cell.matches("(?s)(?=.*\\d).*[\\p{Sc}%].*")
        && !cell.matches("(?s).*\\d\\D*-.*")
        && NO_WORD.matcher(cell.replaceAll("\\d", "")).matches();
  }
}
