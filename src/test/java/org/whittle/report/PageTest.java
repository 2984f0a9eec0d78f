package org.whittle.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.whittle.Whittle.unitCubeMesh;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.core.Notices;

class PageTest {
  @Test
  void allTextIsEscaped() {
    String text = "<b>\"&";
    String html =
        Page.titled(text)
            .heading(text)
            .paragraph(text)
            .code(text)
            .table(List.of(text), List.of(List.of(text)))
            .figures(List.of(Plot.of(text, "", "")))
            .html();
    assertThat(html)
        .doesNotContain("<b>", "<script", "http")
        .contains("alt=\"&lt;b&gt;&quot;&amp;\" src=\"data:image/png;base64,iVBOR");
  }

  @Test
  void aFailedFigureCostsOnlyItself() {
    Figure broken =
        new Figure() {
          @Override
          public String title() {
            return "broken";
          }

          @Override
          public byte[] png() {
            throw new UnsatisfiedLinkError("libawt");
          }
        };
    List<String> notices = Collections.synchronizedList(new ArrayList<>());
    String html =
        Notices.redirect(
            notices::add,
            () -> Page.titled("t").figures(List.of(broken, Plot.of("fine", "", ""))).html());
    assertThat(html).contains("broken&quot; is left out", "alt=\"fine\"");
    assertThat(notices).anyMatch(notice -> notice.contains("libawt"));
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void figuresComeOutWithNoFontsAndADeadDisplay(@TempDir Path folder) throws Exception {
    Path config = Files.writeString(folder.resolve("fonts.conf"), "<fontconfig></fontconfig>");
    var builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-Duser.home=" + folder,
            "-cp",
            System.getProperty("java.class.path"),
            Child.class.getName(),
            folder.toString());
    builder.environment().put("FONTCONFIG_FILE", config.toString());
    builder.environment().put("DISPLAY", "not a display");
    Process child = builder.redirectErrorStream(true).start();
    String output = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(child.waitFor()).as(output).isZero();
    assertThat(output).containsOnlyOnce("no fonts").doesNotContain("Exception", "left out");
    assertThat(Files.readString(folder.resolve("page.html")))
        .contains("<figcaption>curve</figcaption>", "<figcaption>cells</figcaption>");
    assertThat(new Pixels(ImageIO.read(folder.resolve("curve.png").toFile())).count(0x0072b2))
        .isGreaterThan(1000);
  }

  static final class Child {
    private Child() {}

    public static void main(String[] args) {
      double[] x = {1, 2, 3};
      Plot curve =
          Plot.of("curve", "x", "y")
              .logY()
              .errorBars("a", x, x, x)
              .band("b", x, x, x)
              .slope("c", 1);
      curve.write(Path.of(args[0], "curve.png"));
      Page.titled("t")
          .figures(List.of(curve, Picture.of("cells", unitCubeMesh(1, 1, 1))))
          .write(Path.of(args[0], "page.html"));
    }
  }
}
