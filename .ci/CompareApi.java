import static japicmp.model.JApiCompatibilityChangeType.*;

import com.sun.source.util.JavacTask;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChangeType;
import japicmp.model.JApiMethod;
import japicmp.model.JApiParameter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javassist.ClassPool;
import javassist.CtBehavior;
import javassist.CtClass;
import javassist.Modifier;
import javassist.bytecode.AccessFlag;
import javassist.bytecode.AttributeInfo;
import javassist.bytecode.ClassFile;
import javassist.bytecode.FieldInfo;
import javassist.bytecode.MethodInfo;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.TypeElement;
import javax.tools.ToolProvider;

/**
 * Compares two builds by japicmp, as far as the older one's Javadoc shows them. Each argument is a
 * folder that {@code .ci/api} has filled.
 *
 * <p>japicmp reads no Javadoc, and leaves out a class together with what others inherit from it. So
 * it gets a view of each build: the release's API types without their hidden members, and with the
 * members of their other supertypes as their own.
 */
final class CompareApi {
  private static final Pattern HIDDEN = Pattern.compile("(?m)^\\s*@hidden\\b");
  private static final Pattern INTERNAL = Pattern.compile("\\.internal\\.|^org\\.whittle\\.cli\\.");

  /** These harm only a program that implements, extends or constructs the type. */
  private static final Set<JApiCompatibilityChangeType> FOR_SUBTYPES =
      Set.of(
          CLASS_NOW_ABSTRACT,
          CLASS_NOW_FINAL,
          METHOD_NOW_ABSTRACT,
          METHOD_NOW_FINAL,
          METHOD_ADDED_TO_INTERFACE,
          METHOD_ABSTRACT_ADDED_TO_CLASS,
          METHOD_ABSTRACT_ADDED_IN_SUPERCLASS,
          METHOD_ABSTRACT_ADDED_IN_IMPLEMENTED_INTERFACE);

  private final Set<String> types = new TreeSet<>();

  /** This one lacks its tag in the release, but all that it gives is the hidden type Memo. */
  private final Set<String> hidden =
      new HashSet<>(Set.of("org.whittle.linalg.SparsityPattern#memo()"));

  private final Set<String> breaks = new TreeSet<>();

  public static void main(String[] args) throws Exception {
    CompareApi api = new CompareApi();
    api.readSources(Path.of(args[0]));
    api.compare(Path.of(args[0]), Path.of(args[1]));
    api.breaks.forEach(System.out::println);
    System.out.printf(
        "%d breaks in the release's %d API types.%n", api.breaks.size(), api.types.size());
    System.exit(api.breaks.isEmpty() ? 0 : 1);
  }

  private void readSources(Path build) throws IOException {
    var compiler = ToolProvider.getSystemJavaCompiler();
    var files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
    var sources =
        Files.readAllLines(build.resolve("sources")).stream().map(build::resolve).toList();
    var options = List.of("-proc:none", "-cp", Files.readString(build.resolve("libraries")));
    var task =
        (JavacTask)
            compiler.getTask(
                null,
                files,
                fault -> {},
                options,
                null,
                files.getJavaFileObjectsFromPaths(sources));
    for (Path source : sources) {
      String name = source.toString().replaceAll(".*/java/|\\.java$", "").replace('/', '.');
      if (!INTERNAL.matcher(name).find() && !name.endsWith("package-info")) {
        read(task, task.getElements().getTypeElement(name), false);
      }
    }
  }

  /** A hidden type's members are hidden only by a tag of their own, since others inherit them. */
  private void read(JavacTask task, Element element, boolean inHidden) {
    String comment = task.getElements().getDocComment(element);
    boolean tagged = comment != null && HIDDEN.matcher(comment).find();
    if (element instanceof TypeElement type) {
      boolean shown =
          !inHidden
              && !tagged
              && type.getModifiers().stream().anyMatch(m -> m.name().matches("PUBLIC|PROTECTED"));
      if (shown) {
        types.add(task.getElements().getBinaryName(type).toString());
      }
      type.getEnclosedElements().forEach(member -> read(task, member, !shown));
    } else if (tagged) {
      Stream<String> parameters =
          element instanceof ExecutableElement method
              ? method.getParameters().stream()
                  .map(p -> task.getTypes().erasure(p.asType()).toString())
              : Stream.of();
      hidden.add(
          key(
              element.getEnclosingElement().toString(),
              element.getSimpleName().toString(),
              parameters));
    }
  }

  /** A member's name, the same from source and from bytecode. */
  private static String key(String owner, String name, Stream<String> parameters) {
    return (owner + "#" + name + parameters.collect(Collectors.joining(",", "(", ")")))
        .replace("...", "[]")
        .replace('$', '.');
  }

  private boolean isHidden(CtClass owner, CtBehavior member) throws Exception {
    String name = member.getMethodInfo().getName();
    var parameters = Stream.of(member.getParameterTypes()).map(CtClass::getName);
    return hidden.contains(key(owner.getName(), name, parameters));
  }

  private static List<String> classPath(Path build) throws IOException {
    String libraries = Files.readString(build.resolve("libraries"));
    return List.of(
        (build.resolve("classes") + File.pathSeparator + libraries).split(File.pathSeparator));
  }

  private JApiCmpArchive view(Path build) throws Exception {
    ClassPool pool = new ClassPool(true);
    pool.appendPathList(String.join(File.pathSeparator, classPath(build)));
    Path jar = build.resolve("api.jar");
    try (var out = new JarOutputStream(Files.newOutputStream(jar))) {
      for (String name : types) {
        CtClass type = pool.getOrNull(name);
        if (type != null) {
          out.putNextEntry(new JarEntry(name.replace('.', '/') + ".class"));
          view(type).write(new DataOutputStream(out));
        }
      }
    }
    return new JApiCmpArchive(jar.toFile(), build.getFileName().toString());
  }

  private ClassFile view(CtClass type) throws Exception {
    var view = new ClassFile(new DataInputStream(new ByteArrayInputStream(bytes(type))));
    view.getMethods().clear();
    view.getFields().clear();
    List<CtClass> owners = new ArrayList<>(List.of(type));
    Set<String> interfaces = new TreeSet<>();
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < owners.size(); i++) {
      CtClass owner = owners.get(i);
      if (isBehindApi(owner.getSuperclass())) {
        owners.add(i + 1, owner.getSuperclass());
      } else if (!owner.isInterface()) {
        view.setSuperclass(owner.getSuperclass().getName());
      }
      for (CtClass face : owner.getInterfaces()) {
        if (isBehindApi(face)) {
          owners.add(face);
        } else {
          interfaces.add(face.getName());
        }
      }
      for (CtBehavior member : owner.getDeclaredBehaviors()) {
        MethodInfo method = member.getMethodInfo2();
        boolean inherited =
            method.isMethod() && !(owner.isInterface() && Modifier.isStatic(member.getModifiers()));
        if ((i == 0 || inherited)
            && isVisible(method.getAccessFlags())
            && !isHidden(owner, member)
            && seen.add(method.getName() + method.getDescriptor())) {
          var copy = new MethodInfo(view.getConstPool(), method.getName(), method.getDescriptor());
          copy.setAccessFlags(method.getAccessFlags());
          copy(method.getAttributes(), view, copy::addAttribute);
          view.addMethod2(copy);
        }
      }
      for (FieldInfo field : owner.getClassFile2().getFields()) {
        if (isVisible(field.getAccessFlags())
            && !hidden.contains(key(owner.getName(), field.getName(), Stream.of()))
            && seen.add(field.getName())) {
          var copy = new FieldInfo(view.getConstPool(), field.getName(), field.getDescriptor());
          copy.setAccessFlags(field.getAccessFlags());
          copy(field.getAttributes(), view, copy::addAttribute);
          view.addField2(copy);
        }
      }
    }
    view.setInterfaces(interfaces.toArray(String[]::new));
    return view;
  }

  private static byte[] bytes(CtClass type) throws IOException {
    var bytes = new ByteArrayOutputStream();
    type.getClassFile().write(new DataOutputStream(bytes));
    return bytes.toByteArray();
  }

  private static void copy(
      List<AttributeInfo> attributes, ClassFile to, Consumer<AttributeInfo> add) {
    attributes.stream()
        .filter(attribute -> attribute.getName().matches("Signature|Exceptions"))
        .forEach(attribute -> add.accept(attribute.copy(to.getConstPool(), null)));
  }

  private boolean isBehindApi(CtClass type) {
    return type.getName().startsWith("org.whittle.") && !types.contains(type.getName());
  }

  private static boolean isVisible(int flags) {
    return (flags & (AccessFlag.PUBLIC | AccessFlag.PROTECTED)) != 0
        && (flags & AccessFlag.SYNTHETIC) == 0;
  }

  private void compare(Path old, Path now) throws Exception {
    var options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.setNoAnnotations(true);
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(classPath(old));
    options.setNewClassPath(classPath(now));
    for (JApiClass type : new JarArchiveComparator(options).compare(view(old), view(now))) {
      String name = type.getFullyQualifiedName();
      boolean open = isOpen(type.getOldClass().orElseThrow());
      if (open && type.getNewClass().filter(CompareApi::isSealed).isPresent()) {
        breaks.add(name + ": CLASS_NOW_SEALED");
      }
      note(name, type, open);
      note(name, type.getSuperclass(), open);
      type.getInterfaces()
          .forEach(face -> note(name + " as " + face.getFullyQualifiedName(), face, open));
      type.getFields().forEach(field -> note(name + "." + field.getName(), field, open));
      type.getConstructors().forEach(constructor -> noteCall(name, constructor, open));
      type.getMethods().forEach(method -> noteCall(name, method, open));
    }
  }

  private void noteCall(String owner, JApiBehavior member, boolean open) {
    String place =
        key(owner, member.getName(), member.getParameters().stream().map(JApiParameter::getType));
    note(place, member, open);
    member.getParameters().forEach(parameter -> note(place, parameter, open));
    if (member instanceof JApiMethod method) {
      note(place, method.getReturnType(), open);
    }
  }

  private static boolean isSealed(CtClass type) {
    return type.getAttribute("PermittedSubclasses") != null;
  }

  private static boolean isOpen(CtClass view) {
    return !isSealed(view) && (view.isInterface() || view.getDeclaredConstructors().length > 0);
  }

  /** Giving an abstract method a default is compatible, though japicmp flags it. */
  private void note(String place, JApiCompatibility element, boolean open) {
    for (var change : element.getCompatibilityChanges()) {
      if (!(change.isBinaryCompatible() && change.isSourceCompatible())
          && change.getType() != METHOD_ABSTRACT_NOW_DEFAULT
          && (open || !FOR_SUBTYPES.contains(change.getType()))) {
        breaks.add(place + ": " + change.getType());
      }
    }
  }
}
