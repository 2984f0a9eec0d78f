package org.whittle.spark;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipOutputStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.jspecify.annotations.Nullable;
import org.whittle.core.ComputationException;

/**
 * Sends the executors the code that they lack: the driver's class path, and the scripts and
 * plug-ins of the calling thread's class loaders. Class folders travel as jars.
 */
final class Jars {
  /** What each context has been sent. A second copy of a plug-in would clash with the first. */
  private static final Map<SparkContext, Set<Path>> SENT = new WeakHashMap<>();

  private final JavaSparkContext context;
  private @Nullable Set<String> installed;

  Jars(JavaSparkContext context) {
    this.context = context;
  }

  void send() {
    if (context.isLocal()) {
      return;
    }
    try {
      if (installed == null) {
        var source = Jars.class.getProtectionDomain().getCodeSource();
        send(Path.of(source.getLocation().toURI()));
        installed =
            new HashSet<>(
                Futures.await(
                    context,
                    context.parallelize(List.of(0), 1).flatMap(new Installed()).collectAsync()));
      }
      for (Path entry : classPath()) {
        if (Files.isDirectory(entry) || !installed.contains(name(entry))) {
          send(entry);
        }
      }
    } catch (IOException | URISyntaxException e) {
      throw new ComputationException(
          "The classes cannot be sent to Spark's executors (" + e + ").", e);
    }
  }

  /** Lists an executor's class path, where no other class of Whittle's may be there yet. */
  private static final class Installed implements FlatMapFunction<Integer, String> {
    private static final long serialVersionUID = 1;

    @Override
    public Iterator<String> call(Integer unused) {
      return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
          .map(entry -> new File(entry).getName())
          .iterator();
    }
  }

  private void send(Path entry) throws IOException {
    synchronized (SENT) {
      Set<Path> sent = SENT.computeIfAbsent(context.sc(), key -> new HashSet<>());
      Path path = entry.toRealPath();
      boolean namesake = sent.stream().anyMatch(other -> name(other).equals(name(path)));
      if (!sent.add(path)) {
        return;
      }
      if (Files.isDirectory(path)) {
        add(pack(path));
      } else if (namesake || !name(path).matches("[\\w.+-]+\\.jar")) {
        add(Files.copy(path, temporary(), StandardCopyOption.REPLACE_EXISTING));
      } else if (!context.sc().listJars().exists(url -> url.endsWith("/" + name(path)))) {
        add(path);
      }
    }
  }

  private void add(Path jar) {
    context.addJar(jar.toUri().toString());
  }

  private static Set<Path> classPath() throws IOException, URISyntaxException {
    Set<Path> entries = new LinkedHashSet<>();
    // Under spark-submit, the class path is Spark's own and the application has a loader.
    if (!Boolean.getBoolean("SPARK_SUBMIT")) {
      String all = System.getProperty("java.class.path");
      for (String entry : all.split(File.pathSeparator, -1)) {
        if (!entry.isEmpty() || all.isEmpty()) {
          collect(Path.of(entry), entries);
        }
      }
    }
    for (ClassLoader loader = Thread.currentThread().getContextClassLoader();
        loader != null;
        loader = loader.getParent()) {
      if (loader instanceof URLClassLoader list) {
        for (URL url : list.getURLs()) {
          if (url.getProtocol().equals("file")) {
            collect(Path.of(url.toURI()), entries);
          }
        }
      }
    }
    return entries;
  }

  /** Adds an entry, and those that its manifest names. */
  private static void collect(Path entry, Set<Path> entries) throws IOException {
    Path path = entry.toAbsolutePath().normalize();
    if (!Files.exists(path) || !entries.add(path) || Files.isDirectory(path)) {
      return;
    }
    try (JarFile jar = new JarFile(path.toFile(), false)) {
      var manifest = jar.getManifest();
      String more =
          manifest == null
              ? null
              : manifest.getMainAttributes().getValue(Attributes.Name.CLASS_PATH);
      for (String link : more == null ? new String[0] : more.strip().split("\\s+", -1)) {
        URI target = path.toUri().resolve(link);
        if ("file".equals(target.getScheme()) && !link.isEmpty()) {
          collect(Path.of(target), entries);
        }
      }
    } catch (ZipException notAJar) {
      entries.remove(path);
    }
  }

  /** The working folder holds more than code, so only its classes are taken. */
  private static Path pack(Path folder) throws IOException {
    boolean codeOnly = Path.of("").toRealPath().startsWith(folder);
    Path jar = temporary();
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar));
        Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String name = folder.relativize(file).toString().replace(File.separatorChar, '/');
        if (!codeOnly || name.endsWith(".class") || name.equals("plugin.xml")) {
          out.putNextEntry(new ZipEntry(name));
          Files.copy(file, out);
        }
      }
    }
    return jar;
  }

  /** It must outlast the context, whose later executors fetch it too. */
  private static Path temporary() throws IOException {
    Path jar = Files.createTempFile("whittle-classes", ".jar");
    jar.toFile().deleteOnExit();
    return jar;
  }

  private static String name(Path path) {
    return String.valueOf(path.getFileName());
  }
}
