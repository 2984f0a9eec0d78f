package org.whittle.cli.internal.script;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;

/** A user's source file, compiled to a jar and run with that jar as the context class loader. */
public final class Script {
  /** The script's main method threw its cause. */
  public static final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String fileName;

    Failure(Throwable cause, String fileName) {
      super(cause);
      this.fileName = fileName;
    }

    /** The script's own lines on the way to the failure, innermost first. */
    public List<String> frames() {
      return Arrays.stream(Objects.requireNonNull(getCause()).getStackTrace())
          .filter(
              frame ->
                  fileName.equals(frame.getFileName())
                      && !frame.getClassName().startsWith("org.whittle."))
          .map(frame -> fileName + ":" + frame.getLineNumber())
          .distinct()
          .limit(10)
          .toList();
    }
  }

  private final Path file;
  private final Path jar;

  public Script(Path file, List<Path> plugins) {
    this.file = file;
    this.jar = ScriptCompiler.jarOf(file, plugins);
  }

  public void run(List<String> arguments) {
    Thread thread = Thread.currentThread();
    ClassLoader outer = thread.getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, outer)) {
      thread.setContextClassLoader(loader);
      Method main = findMain(loader);
      main.setAccessible(true);
      main.invoke(null, (Object) arguments.toArray(String[]::new));
    } catch (InvocationTargetException | ExceptionInInitializerError e) {
      throw new Failure(
          Objects.requireNonNullElse(e.getCause(), e), String.valueOf(file.getFileName()));
    } catch (IOException | ReflectiveOperationException e) {
      throw new ComputationException(
          "The compiled script " + jar + " cannot be loaded (" + e + "). Delete it and run again.",
          e);
    } finally {
      thread.setContextClassLoader(outer);
    }
  }

  /** The main method of the class named like the file, or else of the first class that has one. */
  private Method findMain(ClassLoader loader) throws IOException, ClassNotFoundException {
    String wanted = String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "");
    List<String> names;
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      names =
          zip.stream()
              .map(ZipEntry::getName)
              .map(name -> name.replaceFirst("\\.class$", "").replace('/', '.'))
              .sorted(
                  Comparator.comparing((String name) -> !name.equals(BareScript.MAIN))
                      .thenComparing(name -> !("." + name).endsWith("." + wanted)))
              .toList();
    }
    for (String name : names) {
      for (Method method : Class.forName(name, false, loader).getDeclaredMethods()) {
        if (method.getName().equals("main")
            && Modifier.isStatic(method.getModifiers())
            && Arrays.equals(method.getParameterTypes(), new Class<?>[] {String[].class})) {
          return method;
        }
      }
    }
    throw new InvalidInputException(
        file
            + " has no statements, and no class with a method public static void main(String[] args).");
  }
}
