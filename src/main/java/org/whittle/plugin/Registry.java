package org.whittle.plugin;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;

/**
 * The extension points and extensions that a class loader sees. An extension is created on first
 * use, by its public constructor without arguments, and then serves all threads.
 */
public final class Registry {
  private static final Map<ClassLoader, Registry> BY_LOADER = new ConcurrentHashMap<>();

  private final ClassLoader loader;
  private final Map<String, ExtensionPoint> points = new LinkedHashMap<>();
  private final Map<String, Extension> declared = new LinkedHashMap<>();
  private final Map<String, Extension> replacements = new HashMap<>();
  private final Memo instances = new Memo();
  private String version = "";

  private Registry(ClassLoader loader) {
    this.loader = loader;
    List<Descriptor> descriptors = descriptors(loader);
    for (Descriptor descriptor : descriptors) {
      descriptor.points.forEach(point -> points.putIfAbsent(point.id(), point));
      if (descriptor.points.stream().anyMatch(point -> point.id().equals("mesh"))) {
        version = descriptor.version;
      }
    }
    Set<Extension> yielding = new HashSet<>();
    descriptors.forEach(descriptor -> yielding.addAll(descriptor.yielding));
    descriptors.forEach(
        descriptor -> descriptor.extensions.forEach(extension -> declare(extension, yielding)));
    declared.values().forEach(this::noteReplacement);
  }

  /** The registry of the thread's context class loader. */
  public static Registry current() {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    return BY_LOADER.computeIfAbsent(
        context == null ? Registry.class.getClassLoader() : context,
        loader -> new Registry(seesWhittle(loader) ? loader : Registry.class.getClassLoader()));
  }

  /** Runs the action with the extensions of these jars, or class folders, added. */
  public static <T> T withPlugins(List<Path> jars, Supplier<T> action) {
    if (jars.isEmpty()) {
      return action.get();
    }
    Thread thread = Thread.currentThread();
    ClassLoader outer = thread.getContextClassLoader();
    ClassLoader loader =
        new URLClassLoader(
            jars.stream().map(Registry::locate).toArray(URL[]::new), current().loader);
    thread.setContextClassLoader(loader);
    try {
      BY_LOADER.put(loader, new Registry(loader));
      return action.get();
    } finally {
      thread.setContextClassLoader(outer);
      BY_LOADER.remove(loader);
    }
  }

  /** Whittle's version. */
  public String version() {
    return version;
  }

  public List<ExtensionPoint> points() {
    return List.copyOf(points.values());
  }

  /** A point's extensions as declared, replaced ones too. */
  public List<Extension> extensions(String point) {
    return declared.values().stream().filter(e -> e.point().equals(point)).toList();
  }

  /** The extension with this id, or the one that replaces it. */
  public <T> T get(String point, String id, Class<T> type) {
    Extension extension = find(point, id);
    return cast(
        extension, instances.get(key(point, extension.id()), () -> create(extension)), type);
  }

  /** As {@link #get}, but a new instance each time, for extensions that have state. */
  public <T> T create(String point, String id, Class<T> type) {
    Extension extension = find(point, id);
    return cast(extension, create(extension), type);
  }

  private Extension find(String point, String id) {
    String key = key(point, id);
    Extension extension = replacements.getOrDefault(key, declared.get(key));
    if (extension == null) {
      throw new InvalidInputException(
          "Unknown " + point + " \"" + id + "\". The known ones are: " + ids(point) + ".");
    }
    return extension;
  }

  private static <T> T cast(Extension extension, Object instance, Class<T> type) {
    if (!type.isInstance(instance)) {
      throw broken(extension, "does not implement " + type.getName());
    }
    return type.cast(instance);
  }

  /**
   * Creates an extension, to show that its class is there and of the point's interface.
   *
   * @hidden
   */
  public void check(Extension extension) {
    String type = Objects.requireNonNull(points.get(extension.point())).type();
    try {
      get(extension.point(), extension.id(), Class.forName(type, false, loader));
    } catch (ClassNotFoundException e) {
      throw broken(extension, "belongs to a point whose interface " + type + " is missing");
    }
  }

  private static boolean seesWhittle(ClassLoader loader) {
    try {
      return Class.forName(Registry.class.getName(), false, loader) == Registry.class;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  private static URL locate(Path jar) {
    try {
      boolean described;
      if (Files.isDirectory(jar)) {
        described = Files.exists(jar.resolve("plugin.xml"));
      } else {
        try (JarFile file = new JarFile(jar.toFile())) {
          described = file.getEntry("plugin.xml") != null;
        }
      }
      URL url = jar.toUri().toURL();
      if (described) {
        try (URLClassLoader alone = new URLClassLoader(new URL[] {url}, null)) {
          Descriptor descriptor = new Descriptor(alone.findResource("plugin.xml"));
          if (!descriptor.extensions.isEmpty() || !descriptor.points.isEmpty()) {
            return url;
          }
        }
      }
      throw new InvalidInputException(
          jar
              + " is not a plug-in: it needs a plugin.xml at its root that extends a point such as org.whittle.solver.");
    } catch (IOException e) {
      throw new InvalidInputException(
          jar
              + (Files.exists(jar)
                  ? " cannot be read as a jar: " + e.getMessage()
                  : ": no such plug-in file."),
          e);
    }
  }

  private static List<Descriptor> descriptors(ClassLoader loader) {
    try {
      Map<String, URL> distinct = new LinkedHashMap<>();
      Collections.list(loader.getResources("plugin.xml"))
          .forEach(url -> distinct.put(url.toString(), url));
      return distinct.values().stream().map(Descriptor::new).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void declare(Extension extension, Set<Extension> yielding) {
    if (!points.containsKey(extension.point())) {
      throw InvalidInputException.of(
          "%s: plugin.xml extends the unknown point \"%s\". The known ones are: %s.",
          extension.source(), extension.point(), String.join(", ", points.keySet()));
    }
    Extension other = declared.putIfAbsent(key(extension.point(), extension.id()), extension);
    if (other != null && yielding.contains(other)) {
      declared.put(key(extension.point(), extension.id()), extension);
    } else if (other != null && !yielding.contains(extension)) {
      throw broken(
          extension,
          "has an id that %s already uses. Choose another, and add replaces=\"%s\" to take its place"
              .formatted(other.source(), other.id()));
    }
  }

  private void noteReplacement(Extension extension) {
    String replaced = extension.replaces();
    if (replaced == null) {
      return;
    }
    if (!declared.containsKey(key(extension.point(), replaced))) {
      throw broken(
          extension,
          "replaces the unknown \"%s\". The known ones are: %s"
              .formatted(replaced, ids(extension.point())));
    }
    Extension other = replacements.putIfAbsent(key(extension.point(), replaced), extension);
    if (other != null) {
      throw broken(
          extension,
          "replaces \"%s\", and so does %s. Load only one of them"
              .formatted(replaced, other.source()));
    }
  }

  private Object create(Extension extension) {
    try {
      return Class.forName(extension.className(), true, loader).getConstructor().newInstance();
    } catch (InvocationTargetException e) {
      throw broken(extension, "failed to start: " + e.getCause());
    } catch (ReflectiveOperationException | LinkageError e) {
      throw broken(
          extension,
          "needs a public class %s with a public constructor without arguments (%s)"
              .formatted(extension.className(), e));
    }
  }

  private String ids(String point) {
    return extensions(point).stream().map(Extension::id).collect(Collectors.joining(", "));
  }

  private static String key(String point, String id) {
    return point + "/" + id;
  }

  private static InvalidInputException broken(Extension extension, String fault) {
    return InvalidInputException.of(
        "%s: the %s \"%s\" %s.", extension.source(), extension.point(), extension.id(), fault);
  }
}
