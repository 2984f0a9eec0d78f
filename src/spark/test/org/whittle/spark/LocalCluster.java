package org.whittle.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A standalone master and two workers of one core each, as processes that use only 127.0.0.1. */
final class LocalCluster implements AutoCloseable {
  private final Path folder;
  private final Path spark;
  private final List<Process> processes = new ArrayList<>();
  private final Thread atExit = new Thread(this::end);
  private final String master;

  LocalCluster(Path folder) throws IOException, InterruptedException {
    this.folder = folder;
    Process fetch =
        new ProcessBuilder("sh", "src/dist/spark/fetch")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    spark =
        Path.of(new String(fetch.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip());
    assertThat(fetch.waitFor()).as("fetching Spark").isZero();
    Runtime.getRuntime().addShutdownHook(atExit);
    start("master", "master.Master", "--port", "0");
    master = awaitLine("master", "Starting Spark master at (spark://\\S+)").group(1);
    for (String worker : List.of("worker1", "worker2")) {
      start(
          worker,
          "worker.Worker",
          "--cores",
          "1",
          "--memory",
          "1g",
          "--work-dir",
          folder.resolve(worker).toString(),
          master);
    }
    awaitLine("worker1", "Successfully registered");
    awaitLine("worker2", "Successfully registered");
  }

  String master() {
    return master;
  }

  /** The executors that this cluster's workers have started. */
  List<ProcessHandle> executors() {
    return processes.stream().flatMap(Process::children).toList();
  }

  private void start(String name, String daemon, String... arguments) throws IOException {
    List<String> words =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "@src/dist/spark/jvm.options",
                "-Dlog4j2.configurationFile=src/dist/spark/log4j2.properties",
                "-Dwhittle.spark.log=info",
                "-Dspark.master.rest.enabled=false",
                "-Dspark.local.dir=" + folder,
                "-cp",
                spark.resolve("jars") + File.separator + "*",
                "org.apache.spark.deploy." + daemon,
                "--host",
                "127.0.0.1",
                "--webui-port",
                "0"));
    words.addAll(List.of(arguments));
    ProcessBuilder builder =
        new ProcessBuilder(words)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(name + ".log").toFile());
    builder
        .environment()
        .putAll(
            Map.of(
                "SPARK_HOME",
                spark.toString(),
                "JAVA_HOME",
                System.getProperty("java.home"),
                "SPARK_SCALA_VERSION",
                "2.13",
                "SPARK_LOCAL_IP",
                "127.0.0.1"));
    processes.add(builder.start());
  }

  private Matcher awaitLine(String name, String pattern) throws IOException, InterruptedException {
    while (true) {
      String log = Files.readString(folder.resolve(name + ".log"));
      Matcher line = Pattern.compile(pattern + ".*\n").matcher(log);
      if (line.find()) {
        return line;
      }
      assertThat(processes).as(log).allMatch(Process::isAlive);
      Thread.sleep(100);
    }
  }

  @Override
  public void close() {
    end();
    Runtime.getRuntime().removeShutdownHook(atExit);
  }

  /** The master goes first, so that it orders no new executor. */
  private void end() {
    for (Process process : processes) {
      List<ProcessHandle> children = process.descendants().toList();
      children.forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().onExit().join();
    }
  }
}
