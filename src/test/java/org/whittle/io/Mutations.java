package org.whittle.io;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.whittle.mesh.Mesh;

/** Sound files, and random damage to them. */
final class Mutations {
  private static final Pattern WORD = Pattern.compile("[\\w.$-]+");
  private static final String[] WORDS =
      "0 1 2 3 4 5 7 9 12 -1 -2147483648 2147483647 2000000000 999999999 65536 99999999999999999999 1e308 1e-320 nan inf 0.5 \" < & [ "
          .split(" ", -1);

  private Mutations() {}

  static Map<String, byte[]> seeds() throws IOException {
    Map<String, byte[]> seeds = new TreeMap<>(Squares.binaries());
    seeds
        .keySet()
        .removeIf(
            name ->
                name.endsWith("BIG_ENDIAN.vtu")
                    || name.startsWith("base64LZ")
                    || name.matches("inline.*32.*"));
    Squares.texts().forEach((name, text) -> seeds.put(name, text.getBytes(StandardCharsets.UTF_8)));
    for (String name : List.of("version1.vtu", "version1.msh")) {
      seeds.put(name, Files.readAllBytes(Fixtures.resource(name)));
    }
    seeds.put(
        "a.csv",
        "Title\n\"well\";x;y\n# note\nA;1,5;2\nB;1.234,5;NA\n".getBytes(StandardCharsets.UTF_8));
    seeds.put("b.csv", "1 2\n3.5 4\n".getBytes(StandardCharsets.UTF_8));
    seeds.put(
        "a.mtx",
        "%%MatrixMarket matrix coordinate real symmetric\n% note\n2 2 2\n1 1 4\n2 1 -1\n"
            .getBytes(StandardCharsets.UTF_8));
    return seeds;
  }

  static void read(Path path) {
    String name = path.toString();
    Fixtures.quietly(
        () -> {
          if (name.endsWith(".csv")) {
            Table table = Table.read(path);
            return table.columns().stream().skip(1).map(table::numbers).toList();
          } else if (name.endsWith(".mtx")) {
            return MatrixFiles.read(path);
          }
          Mesh mesh = MeshFiles.read(path);
          return name.matches(".*(vtu|vtk|xmf|1.xdmf)")
              ? FunctionFiles.read(path, mesh)
              : mesh.boundary();
        });
  }

  static byte[] mutate(byte[] bytes, Random random) {
    StringBuilder text = new StringBuilder(new String(bytes, StandardCharsets.ISO_8859_1));
    for (int left = 1 + random.nextInt(3); left > 0 && text.length() > 0; left--) {
      int at = random.nextInt(text.length());
      List<MatchResult> words = WORD.matcher(text.toString()).results().toList();
      List<String> lines = new ArrayList<>(List.of(text.toString().split("\n", -1)));
      int kind = random.nextInt(words.isEmpty() ? 4 : 12);
      if (kind == 0) {
        text.delete(at, random.nextBoolean() ? text.length() : at + random.nextInt(20));
      } else if (kind == 1) {
        text.setCharAt(at, (char) random.nextInt(256));
      } else if (kind < 4) {
        int line = random.nextInt(lines.size());
        lines.add(random.nextInt(lines.size()), kind == 2 ? lines.get(line) : lines.set(line, ""));
        text = new StringBuilder(String.join("\n", lines));
      } else {
        List<MatchResult> numbers =
            words.stream().filter(word -> word.group().matches("[\\d.-]+")).toList();
        List<MatchResult> targets = kind < 7 || numbers.isEmpty() ? words : numbers;
        MatchResult word = targets.get(random.nextInt(targets.size()));
        text.replace(
            word.start(),
            word.end(),
            kind < 6
                ? words.get(random.nextInt(words.size())).group()
                : WORDS[random.nextInt(WORDS.length)]);
      }
    }
    return text.toString().getBytes(StandardCharsets.ISO_8859_1);
  }
}
