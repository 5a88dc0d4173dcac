package sparksvi.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Base64;
import java.util.Random;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;

class PainterTest {
  static BufferedImage decode(String url) throws IOException {
    byte[] png = Base64.getDecoder().decode(url.replace("data:image/png;base64,", ""));
    return ImageIO.read(new ByteArrayInputStream(png));
  }

  /** Spells a picture line by line: '#' for white, '.' for black, '+' for grey and '?' for blue. */
  static String spell(String url) throws IOException {
    BufferedImage image = decode(url);
    StringBuilder text = new StringBuilder();
    for (int y = 0; y < image.getHeight(); y++) {
      for (int x = 0; x < image.getWidth(); x++) {
        int red = image.getRGB(x, y) >> 16 & 255;
        int blue = image.getRGB(x, y) & 255;
        text.append(blue > red ? '?' : red == 255 ? '#' : red == 0 ? '.' : '+');
      }
      text.append(' ');
    }
    return text.toString().strip();
  }

  @Test
  void pixelsRunAlongLinesOrDownColumns() throws IOException {
    double[] row = {8, 8, 0, 4, Double.NaN, 0};
    assertThat(spell(new Painter(new PixelLayout(2, 3, false), 1).paint(row))).isEqualTo("##. +?.");
    assertThat(spell(new Painter(new PixelLayout(2, 3, true), 1).paint(row))).isEqualTo("#.? #+.");
  }

  @Test
  void anEmptyRowIsBlackAndAValuePastWhiteIsWhite() throws IOException {
    Painter painter = new Painter(new PixelLayout(1, 2, false), 1);
    assertThat(spell(painter.paint(new double[2]))).isEqualTo("..");
    assertThat(spell(painter.paint(new double[] {3, -1}, 2))).isEqualTo("#.");
  }

  @Test
  void shrinkingAveragesTheKnownPixels() throws IOException {
    double[] row = {1, 0, 1, 0, 1, Double.NaN, 0, 0, Double.NaN};
    assertThat(spell(new Painter(new PixelLayout(3, 3, false), 2).paint(row))).isEqualTo("+# .?");
  }

  @Test
  void aThousandLargePicturesOfNoiseFitInFourMegabytes() throws IOException {
    double[] noise = new Random(1).doubles(480 * 640).toArray();
    String url = Painter.forCount(new PixelLayout(480, 640, false), 1000).paint(noise);
    assertThat(url.length()).isLessThan(4000);
    assertThat(decode(url).getWidth()).isGreaterThan(32);
  }
}
