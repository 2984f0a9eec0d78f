package org.whittle.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.whittle.cli.internal.output.ProgressDisplay;

class ProgressDisplayTest {
  @Test
  void aLongSetUpShowsUntilTheSamplesBegin() {
    var bytes = new ByteArrayOutputStream();
    var display = new ProgressDisplay(new PrintStream(bytes, true, UTF_8));
    display.waiting("sample", Duration.ofSeconds(10));
    display.update("samples", 0, 64);
    display.waiting("sample", Duration.ofSeconds(20));
    display.update("samples", 32, 64);
    display.waiting("sample", Duration.ofSeconds(77));
    display.close();
    assertThat(bytes.toString(UTF_8))
        .contains("sample: working, 10 s so far", "samples: setting up, 20 s so far")
        .doesNotContain("77 s");
  }
}
