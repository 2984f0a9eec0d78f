package org.whittle.linalg.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;

class DirectivesTest {
  @Test
  void theJvmAndTheLauncherKnowEveryVectorKernel() throws IOException, JMException {
    Directives.add();
    String directives =
        (String)
            ManagementFactory.getPlatformMBeanServer()
                .invoke(
                    new ObjectName("com.sun.management:type=DiagnosticCommand"),
                    "compilerDirectivesPrint",
                    null,
                    null);
    String flags = Files.readString(Path.of("src/dist/conf/jvm.options"));
    Path root = Path.of("src/vector/java");
    List<Path> kernels;
    try (Stream<Path> files = Files.walk(root)) {
      kernels = files.filter(Files::isRegularFile).map(root::relativize).toList();
    }
    assertThat(directives).contains("BackgroundCompilation:false");
    assertThat(kernels).isNotEmpty();
    for (Path kernel : kernels) {
      String name =
          kernel.toString().replace('\\', '/').replaceFirst("/Vector\\w+\\.java", "/Vector*");
      assertThat(directives).contains("-" + name);
      assertThat(flags).contains("dontinline," + name.replace('/', '.'));
    }
  }
}
