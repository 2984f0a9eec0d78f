package org.whittle.spark;

import java.io.IOException;
import java.io.Reader;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;

/** Starts Spark contexts with defaults that suit Whittle. The user's settings come first. */
final class Contexts {
  private static final Pattern STANDALONE = Pattern.compile("spark://([^:,/]+):(\\d{1,5})");
  private static final Pattern ON_THIS_MACHINE =
      Pattern.compile("local.*|spark://(localhost|127\\.0\\.0\\.1):\\d+");
  private static final int CONNECT_MILLIS = 10_000;

  private Contexts() {}

  static Optional<JavaSparkContext> running() {
    var active = org.apache.spark.SparkContext$.MODULE$.getActive();
    return active.isDefined() && !active.get().isStopped()
        ? Optional.of(JavaSparkContext.fromSparkContext(active.get()))
        : Optional.empty();
  }

  /** A context on this master, or on the configured one. */
  static JavaSparkContext start(@Nullable String given) {
    SparkConf conf = new SparkConf();
    addSiteDefaults(conf);
    String master = given != null ? given : conf.get("spark.master", "");
    if (running().isPresent()) {
      throw new InvalidInputException(
          "A Spark context is running already, and Spark allows only one. Use SparkExecutor.on(context).");
    }
    requireListening(master);
    conf.setMaster(master)
        .setIfMissing("spark.app.name", "whittle")
        .setIfMissing("spark.ui.enabled", "false")
        .setIfMissing("spark.ui.showConsoleProgress", "false");
    if (!conf.contains("spark.executor.extraJavaOptions")) {
      conf.setIfMissing("spark.executor.defaultJavaOptions", "-XX:+UseParallelGC");
    }
    if (ON_THIS_MACHINE.matcher(master).matches()) {
      conf.setIfMissing("spark.driver.host", "127.0.0.1");
    }
    try {
      return new JavaSparkContext(conf);
    } catch (Exception e) {
      // Scala throws checked exceptions without declaring them.
      if (String.valueOf(e.getMessage()).matches("(?is).*master URL.*|Asked to run locally.*")) {
        throw new InvalidInputException(
            "\""
                + master
                + "\" is not a master that this Spark knows. Give spark://HOST:PORT or local[N], or use spark-submit for YARN and Kubernetes.",
            e);
      }
      throw Futures.failure(e);
    } catch (IllegalAccessError e) {
      throw new InvalidInputException(
          "Spark cannot start without the JVM flags in Whittle's spark/jvm.options ("
              + e.getMessage()
              + "). Add them, or use spark-submit.",
          e);
    }
  }

  /** Reads spark-defaults.conf, as spark-submit would. */
  private static void addSiteDefaults(SparkConf conf) {
    String folder = System.getenv("SPARK_CONF_DIR");
    String home = System.getenv("SPARK_HOME");
    if (folder == null && home == null) {
      return;
    }
    Path file =
        (folder != null ? Path.of(folder) : Path.of(home, "conf")).resolve("spark-defaults.conf");
    if (Files.isRegularFile(file)) {
      Properties defaults = new Properties();
      try (Reader in = Files.newBufferedReader(file)) {
        defaults.load(in);
      } catch (IOException e) {
        throw new InvalidInputException(file + " cannot be read (" + e + ").", e);
      }
      for (String key : defaults.stringPropertyNames()) {
        conf.setIfMissing(key, defaults.getProperty(key).strip());
      }
    }
  }

  /** Spark itself tries for a minute, and says why it gave up only in its log. */
  private static void requireListening(String master) {
    Matcher address = STANDALONE.matcher(master);
    if (address.matches()) {
      try (Socket socket = new Socket()) {
        socket.connect(
            new InetSocketAddress(address.group(1), Integer.parseInt(address.group(2))),
            CONNECT_MILLIS);
      } catch (IOException | IllegalArgumentException e) {
        throw new InvalidInputException(
            "No Spark master answers at "
                + master
                + " ("
                + e.getMessage()
                + "). Check the address, and that the master is running.",
            e);
      }
    }
  }
}
