package org.whittle;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      Stream.of(
              "core.. plugin.. linalg.. element.. mesh.. space.. form.. assembly.. solve.. io.. rational.. field.. study.. inverse.. report.. spark.. - cli.."
                  .split(" ", -1))
          .map(name -> name.equals("-") ? "org.whittle" : "org.whittle." + name)
          .toList();

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.whittle");

  @Test
  void eachPackageUsesOnlyThoseBeforeIt() {
    for (int i = 0; i < LAYERS.size() - 1; i++) {
      noClasses()
          .that()
          .resideInAPackage(LAYERS.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(LAYERS.subList(i + 1, LAYERS.size()).toArray(String[]::new))
          .allowEmptyShould(LAYERS.get(i).contains("spark"))
          .check(PRODUCT);
    }
    assertThat(PRODUCT)
        .allMatch(
            c ->
                LAYERS.stream()
                    .anyMatch(
                        layer ->
                            layer.endsWith("..")
                                ? (c.getPackageName() + ".")
                                    .startsWith(layer.substring(0, layer.length() - 1))
                                : c.getPackageName().equals(layer)));
  }

  @Test
  void internalsStayInTheirLayer() {
    for (String layer : LAYERS.stream().filter(name -> name.endsWith("..")).toList()) {
      noClasses()
          .that()
          .resideOutsideOfPackage(layer)
          .should()
          .dependOnClassesThat()
          .resideInAPackage(layer.replace("..", ".internal.."))
          .check(PRODUCT);
    }
  }

  @Test
  void onlyTheCommandLinePrintsOrUsesItsLibraries() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.whittle.cli..")
        .and()
        .doNotHaveSimpleName("Context")
        .should(ACCESS_STANDARD_STREAMS)
        .check(PRODUCT);
    noClasses()
        .that()
        .resideOutsideOfPackage("org.whittle.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("picocli..", "me.tongfei..", "com.fasterxml..")
        .check(PRODUCT);
  }

  @Test
  void roomsHaveNoCycles() {
    SlicesRuleDefinition.slices()
        .matching("org.whittle.(*).internal.(*)..")
        .should()
        .beFreeOfCycles()
        .check(PRODUCT);
  }

  @Test
  void theSpdePartUsesOnlyTheDocumentedApi() throws IOException {
    Pattern hidden =
        Pattern.compile(
            "@hidden\\s*\\*/\\s*(?:@\\w+\\s*)*[^{;(=]*?(?:(?:class|record|enum|interface) (\\w+)|(\\w+)\\()");
    Set<String> names = new HashSet<>();
    for (String layer :
        "core plugin linalg element mesh space form assembly solve io".split(" ", -1)) {
      try (Stream<Path> files = Files.list(Path.of("src/main/java/org/whittle", layer))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          String owner = file.getFileName().toString().replace(".java", "");
          hidden
              .matcher(Files.readString(file))
              .results()
              .forEach(
                  found ->
                      names.add(
                          found.group(1) != null ? found.group(1) : owner + "." + found.group(2)));
        }
      }
    }
    assertThat(names).contains("RuleSearch", "Form.isGuessed");
    // An overload that is documented shares the name.
    names.removeAll(Set.of("Assembly.thorough", "Assembly.nodalValues"));
    assertThat(
            PRODUCT.stream()
                .filter(
                    c -> c.getPackageName().matches("org.whittle.(rational|field|study|inverse).*"))
                .flatMap(c -> c.getAccessesFromSelf().stream())
                .flatMap(
                    access ->
                        Stream.of(
                            access.getTargetOwner().getSimpleName(),
                            access.getTargetOwner().getSimpleName() + "." + access.getName()))
                .filter(names::contains))
        .isEmpty();
  }
}
