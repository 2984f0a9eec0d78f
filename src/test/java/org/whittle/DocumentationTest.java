package org.whittle;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.cli.Main;

/**
 * Runs the manual. A {@code java} block is a script, and each {@code ./whittle} line of an {@code
 * sh} block is a command. One child process runs them all, in a scratch folder.
 */
class DocumentationTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(java|sh)\\n(.*?)^```");
  private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|'([^']*)'|(\\S+)");

  @TempDir Path folder;

  /** Runs the commands that standard input lists, their words apart by tabs. */
  public static void main(String[] args) throws IOException {
    int status = 0;
    for (String line :
        new String(System.in.readAllBytes(), StandardCharsets.UTF_8).lines().toList()) {
      if (Main.run(System.out, System.err, line.split("\t", -1)) != 0) {
        System.err.println("Failed: " + line);
        status = 1;
      }
    }
    System.exit(status);
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("docs"))) {
      return Stream.concat(
              Stream.of(Path.of("README.md")),
              docs.filter(path -> path.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  @Test
  @org.junit.jupiter.api.Tag("manual")
  void codeAndCommandsRun() throws IOException {
    List<String> commands = new ArrayList<>();
    for (Path page : pages()) {
      Matcher block = BLOCK.matcher(Files.readString(page));
      while (block.find()) {
        if (block.group(1).equals("java")) {
          String code = block.group(2);
          Path script = folder.resolve(page.getFileName() + "-" + commands.size() + ".java");
          Files.writeString(script, code);
          commands.add("run\t" + script);
        } else {
          block
              .group(2)
              .replace("\\\n", " ")
              .lines()
              .filter(line -> line.startsWith("./whittle "))
              .map(DocumentationTest::words)
              .forEach(commands::add);
        }
      }
    }
    try (Stream<Path> examples = Files.walk(Path.of("examples"))) {
      for (Path example : examples.toList()) {
        Files.copy(example, folder.resolve(example.toString()));
      }
    }
    assertThat(commands).hasSizeGreaterThan(10);
    Commands.Result result =
        Processes.run(
            folder,
            Processes.java(
                "--add-modules=jdk.incubator.vector",
                "-XX:+UseParallelGC",
                "-Djava.awt.headless=true",
                getClass().getName()),
            Map.of(),
            commands.stream().distinct().collect(Collectors.joining("\n")));
    assertThat(result.status()).as(result.err()).isZero();
  }

  @TestFactory
  Stream<DynamicTest> linksLeadSomewhere() throws IOException {
    return pages().stream()
        .map(
            page ->
                DynamicTest.dynamicTest(
                    page.toString(),
                    () ->
                        Pattern.compile("]\\((?!https?:)([^)#]+)")
                            .matcher(Files.readString(page))
                            .results()
                            .forEach(
                                link -> assertThat(page.resolveSibling(link.group(1))).exists())));
  }

  @Test
  void wordsAreThoseOfTheStaticImport() throws IOException {
    List<String> imported =
        Stream.<Member>concat(
                Stream.of(Whittle.class.getMethods()), Stream.of(Whittle.class.getFields()))
            .filter(member -> Modifier.isStatic(member.getModifiers()))
            .map(Member::getName)
            .distinct()
            .toList();
    List<String> listed =
        Pattern.compile("`(\\w+)(\\([^`]*\\))?`")
            .matcher(Files.readString(Path.of("docs/words.md")))
            .results()
            .map(word -> word.group(1))
            .distinct()
            .toList();
    assertThat(listed)
        .as("the words in docs/words.md")
        .containsExactlyInAnyOrderElementsOf(imported);
  }

  private static String words(String line) {
    return WORD.matcher(line.replaceFirst("\\s+#.*", ""))
        .results()
        .skip(1)
        .map(
            word ->
                Stream.of(word.group(1), word.group(2), word.group(3))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseThrow())
        .collect(Collectors.joining("\t"));
  }
}
