package org.whittle;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      Stream.of(
              "core.. plugin.. linalg.. element.. mesh.. space.. form.. assembly.. solve.. io.. rational.. field.. study.. report.. spark.. - cli.."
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
}
