package org.whittle.linalg.internal.kernel;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/**
 * Tells HotSpot what the launcher's flags would: a caller waits while a vector kernel is compiled,
 * and does not compile it again. Otherwise a kernel runs a hundred times slower for as long as it
 * is in the compiler's queue. Only Whittle's own methods are affected. That takes about 13% off a
 * diffusion run.
 */
final class Directives {
  private static final String TEXT =
      """
      [{match: [KERNELS], inline: [CALLS], BackgroundCompilation: false},
       {match: "org/whittle/*.*", inline: [CALLS]}]""";
  private static final String KERNELS =
      """
      "org/whittle/linalg/internal/kernel/Vector*.*", "org/whittle/linalg/internal/lanes/Vector*.*",
      "org/whittle/linalg/internal/chebyshev/Vector*.*", "org/whittle/field/internal/noise/Vector*.*",
      "org/whittle/field/internal/circulant/Vector*.*"
      """;
  private static final AtomicBoolean SETTLED =
      new AtomicBoolean("false".equals(System.getProperty("whittle.directives")));

  private Directives() {}

  /** Adds them once, on a thread of their own, since that takes a quarter of a second. */
  static void request() {
    if (!SETTLED.getAndSet(true)) {
      Thread thread = new Thread(Directives::add, "whittle-directives");
      thread.setDaemon(true);
      thread.start();
    }
  }

  static void add() {
    try {
      MBeanServer server = ManagementFactory.getPlatformMBeanServer();
      Path file = Files.createTempFile("whittle", ".json");
      try {
        String never = KERNELS.replace("org/", "-org/");
        Files.writeString(file, TEXT.replace("KERNELS", KERNELS).replace("CALLS", never));
        server.invoke(
            new ObjectName("com.sun.management:type=DiagnosticCommand"),
            "compilerDirectivesAdd",
            new Object[] {new String[] {"\"" + file + "\""}},
            new String[] {String[].class.getName()});
      } finally {
        Files.delete(file);
      }
    } catch (IOException | JMException | RuntimeException | LinkageError ignored) {
      // Another kind of JVM, or one that forbids this, gives the same digits a little later.
    }
  }
}
