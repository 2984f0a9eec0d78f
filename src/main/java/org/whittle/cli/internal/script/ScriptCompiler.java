package org.whittle.cli.internal.script;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.whittle.core.ComputationException;
import org.whittle.core.FileFaults;
import org.whittle.core.InvalidInputException;
import org.whittle.io.AtomicFiles;

/**
 * Compiles a script to a jar in the user's cache. The jar's name is a digest of the source, the
 * class path and the Java version, so an unchanged script starts without the compiler.
 */
final class ScriptCompiler {
  private static final int MAX_BYTES = 16 << 20;

  private ScriptCompiler() {}

  static Path jarOf(Path file, List<Path> plugins) {
    List<String> classPath =
        new ArrayList<>(
            List.of(System.getProperty("java.class.path").split(File.pathSeparator, -1)));
    plugins.forEach(plugin -> classPath.add(plugin.toString()));
    String source = read(file);
    String name =
        digest(
                file.getFileName()
                    + "\n"
                    + source
                    + "\n"
                    + Runtime.version()
                    + classPath.stream()
                        .map(File::new)
                        .map(
                            entry ->
                                entry.getAbsolutePath()
                                    + entry.length()
                                    + "@"
                                    + entry.lastModified())
                        .toList())
            + ".jar";
    Path cached = cache().resolve(name);
    if (Files.isRegularFile(cached)) {
      return cached;
    }
    Map<String, ByteArrayOutputStream> classes = compile(file, source, classPath);
    try {
      Files.createDirectories(cache());
      return store(classes, cached);
    } catch (IOException
        | UncheckedIOException
        | InvalidInputException
        | ComputationException noCache) {
      try {
        Path temporary = Files.createTempFile("whittle-script", ".jar");
        temporary.toFile().deleteOnExit();
        return store(classes, temporary);
      } catch (IOException e) {
        throw new ComputationException("There is nowhere to put the compiled script: " + e, e);
      }
    }
  }

  private static Path cache() {
    String home = System.getenv("XDG_CACHE_HOME");
    return (home == null || home.isEmpty()
            ? Path.of(System.getProperty("user.home"), ".cache")
            : Path.of(home))
        .resolve("whittle")
        .resolve("scripts");
  }

  private static String read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new InvalidInputException(file + " is larger than the limit of 16 MB for a script.");
      }
      boolean utf16 = bytes.length > 1 && (bytes[0] ^ bytes[1]) == 1 && (bytes[0] | 1) == -1;
      return new String(bytes, utf16 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8)
          .replaceFirst("^\\uFEFF", "");
    } catch (IOException e) {
      throw new InvalidInputException(
          file
              + (Files.exists(file)
                  ? " cannot be read: " + FileFaults.reason(e)
                  : ": no such file."),
          e);
    }
  }

  private static Map<String, ByteArrayOutputStream> compile(
      Path file, String source, List<String> classPath) {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    if (compiler == null) {
      throw new InvalidInputException(
          "Running a script needs a JDK, but this Java has no compiler. Point JAVA_HOME at a JDK.");
    }
    Map<String, ByteArrayOutputStream> classes = new LinkedHashMap<>();
    DiagnosticCollector<JavaFileObject> errors = new DiagnosticCollector<>();
    try (JavaFileManager files = inMemory(compiler, classes)) {
      List<String> options =
          List.of(
              "-classpath",
              String.join(File.pathSeparator, classPath),
              "-proc:none",
              "-nowarn",
              "-implicit:none",
              "-XDstringConcat=inline");
      if (!compiler
          .getTask(new StringWriter(), files, errors, options, null, BareScript.units(file, source))
          .call()) {
        throw new InvalidInputException(
            CompileErrors.describe(file, source, errors.getDiagnostics()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return classes;
  }

  private static JavaFileManager inMemory(
      JavaCompiler compiler, Map<String, ByteArrayOutputStream> classes) {
    return new ForwardingJavaFileManager<JavaFileManager>(
        compiler.getStandardFileManager(null, Locale.ROOT, StandardCharsets.UTF_8)) {
      @Override
      public JavaFileObject getJavaFileForOutput(
          Location location, String className, JavaFileObject.Kind kind, FileObject sibling) {
        return new SimpleJavaFileObject(
            URI.create("memory:///" + classes.size() + ".class"), kind) {
          @Override
          public OutputStream openOutputStream() {
            return classes.computeIfAbsent(
                className.replace('.', '/') + ".class", name -> new ByteArrayOutputStream());
          }
        };
      }
    };
  }

  private static Path store(Map<String, ByteArrayOutputStream> classes, Path jar) {
    AtomicFiles.write(
        jar,
        out -> {
          ZipOutputStream zip = new ZipOutputStream(out);
          for (var entry : classes.entrySet()) {
            zip.putNextEntry(new ZipEntry(entry.getKey()));
            entry.getValue().writeTo(zip);
          }
          zip.finish();
        });
    return jar;
  }

  private static String digest(String text) {
    try {
      return HexFormat.of()
          .formatHex(
              MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every Java has SHA-256.", e);
    }
  }
}
