package sparksvi.benchmarks.papers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A line plot in SVG, which needs no display and no fonts on the machine that writes it. */
final class LinePlot {
  // The frame, in pixels. The legend stands to its right.
  private static final double LEFT = 80;
  private static final double RIGHT = 560;
  private static final double TOP = 40;
  private static final double BOTTOM = 360;
  private static final int MOST_MARKED_POINTS = 25;

  /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");

  private record Point(double x, double y) {}

  private final String title;
  private final String labelX;
  private final String labelY;
  private final Map<String, List<Point>> series = new LinkedHashMap<>();
  private boolean logX;
  private boolean logY;

  LinePlot(String title, String labelX, String labelY) {
    this.title = title;
    this.labelX = labelX;
    this.labelY = labelY;
  }

  LinePlot logX() {
    logX = true;
    return this;
  }

  LinePlot logY() {
    logY = true;
    return this;
  }

  /**
   * Appends a point to the named line. A point that the axes cannot show (not finite, or not
   * positive on a log axis) is left out, and the legend counts it.
   */
  LinePlot add(String line, double x, double y) {
    series.computeIfAbsent(line, name -> new ArrayList<>()).add(new Point(x, y));
    return this;
  }

  /** Writes the plot, creating the file's folder if need be. */
  void write(Path file) throws IOException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    Files.writeString(file, toSvg());
  }

  String toSvg() {
    List<Point> all = series.values().stream().flatMap(List::stream).filter(this::shows).toList();
    Axis axisX = Axis.spanning(all.stream().mapToDouble(Point::x), logX);
    Axis axisY = Axis.spanning(all.stream().mapToDouble(Point::y), logY);
    StringBuilder svg = new StringBuilder();
    svg.append("<svg xmlns='http://www.w3.org/2000/svg' width='820' height='415'")
        .append(" font-family='sans-serif' font-size='12'>\n")
        .append("<rect width='100%' height='100%' fill='white'/>\n");
    drawFrame(svg, axisX, axisY);
    int index = 0;
    for (Map.Entry<String, List<Point>> line : series.entrySet()) {
      List<Point> pixels =
          line.getValue().stream()
              .filter(this::shows)
              .map(point -> new Point(pixelX(axisX, point.x), pixelY(axisY, point.y)))
              .toList();
      int hidden = line.getValue().size() - pixels.size();
      String name = line.getKey() + (hidden == 0 ? "" : " (" + hidden + " not shown)");
      drawLine(svg, index++, name, pixels);
    }
    return svg.append("</svg>\n").toString();
  }

  private void drawFrame(StringBuilder svg, Axis axisX, Axis axisY) {
    for (double tick : axisX.ticks()) {
      double x = pixelX(axisX, tick);
      svg.append(format("<path d='M%.1f %.1fV%.1f' stroke='#ddd'/>", x, TOP, BOTTOM));
      svg.append(text(x, BOTTOM + 18, "text-anchor='middle'", Axis.label(tick)));
    }
    for (double tick : axisY.ticks()) {
      double y = pixelY(axisY, tick);
      svg.append(format("<path d='M%.1f %.1fH%.1f' stroke='#ddd'/>", LEFT, y, RIGHT));
      svg.append(text(LEFT - 6, y + 4, "text-anchor='end'", Axis.label(tick)));
    }
    svg.append(
        format(
            "<path d='M%.1f %.1fV%.1fH%.1f' fill='none' stroke='#444'/>",
            LEFT, TOP, BOTTOM, RIGHT));
    svg.append(text(LEFT, TOP - 16, "font-size='15'", title));
    svg.append(text((LEFT + RIGHT) / 2, BOTTOM + 42, "text-anchor='middle'", labelX));
    svg.append(
        text(-(TOP + BOTTOM) / 2, 18, "text-anchor='middle' transform='rotate(-90)'", labelY));
  }

  private static void drawLine(StringBuilder svg, int index, String name, List<Point> pixels) {
    String colour = COLOURS.get(index % COLOURS.size());
    String dashes = index < COLOURS.size() ? "none" : "6 3";
    double legendY = TOP + 10 + 20 * index;
    svg.append(
        format(
            "<g fill='none' stroke='%s' stroke-width='2' stroke-dasharray='%s'>", colour, dashes));
    svg.append(format("<path d='M%.1f %.1fh24'/><polyline points='", RIGHT + 16, legendY));
    pixels.forEach(point -> svg.append(format("%.1f,%.1f ", point.x, point.y)));
    svg.append("'/></g>\n");
    if (pixels.size() <= MOST_MARKED_POINTS) {
      for (Point point : pixels) {
        svg.append(
            format("<circle cx='%.1f' cy='%.1f' r='3' fill='%s'/>", point.x, point.y, colour));
      }
    }
    svg.append(text(RIGHT + 46, legendY + 4, "", name));
  }

  private boolean shows(Point point) {
    return Double.isFinite(logX ? Math.log(point.x) : point.x)
        && Double.isFinite(logY ? Math.log(point.y) : point.y);
  }

  private static double pixelX(Axis axis, double value) {
    return LEFT + (RIGHT - LEFT) * axis.fraction(value);
  }

  private static double pixelY(Axis axis, double value) {
    return BOTTOM - (BOTTOM - TOP) * axis.fraction(value);
  }

  private static String text(double x, double y, String attributes, String content) {
    String escaped = content.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    return format("<text x='%.1f' y='%.1f' %s>%s</text>\n", x, y, attributes, escaped);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
