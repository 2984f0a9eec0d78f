package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.core.Notices;

class SummariesTest {
  private static final String WELLS = "A,10,20,3/B,14,27,8/C,12,22,5.5";

  @TempDir Path folder;
  private final List<String> notices = new ArrayList<>();

  @Test
  void aMeanAndADeviationAreNoWells() {
    assertThat(read(Fixtures.resource("foreign/summary-rows.csv")).numbers("value"))
        .containsExactly(3, 4, 5);
    assertThat(notices).singleElement().asString().contains("row 5, row 6", "skipped");
  }

  /** The table, in which @ stands for three wells; the rows that stay; and the notice. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      w,x,y,v/@/Mittelwert,12,23,5.5/Std. Dev.,2,3.6,2.5                        | 3 | skipped
      w,x,y,v/@/ÉCART-TYPE :,,,9/Min,1,1,1/n,3,3,3                              | 3 | skipped
      w,x,y,v/@/Итого,1,2,3/平均,4,5,6                                          | 3 | skipped
      w,x,y,v/@/Mean,12,23,5.5/Skewness,0,1.2,0                                 | 3 | skipped
      w,x,y,v/@/Wastani,12,23,5.5                                               | 3 | skipped
      w,x,y,v/@/,36,69,16.5                                                     | 3 | skipped
      w,x,y,v/@/Jumla,,,16.5                                                    | 3 | skipped
      w,x,y,v/@/lo,10,20,3/hi,14,27,8                                           | 3 | skipped
      w,x,y,v/Average,12,23,5.5/@                                               | 3 | skipped
      w,x,y,v/@/North total,36,69,16.5/D,1,2,3/E,2,4,6/South total,3,6,9/Total,39,75,25.5 | 5 | skipped
      w,x,y,v/Oak,10,20,3/Elm,14,27,8/Ash,12,22,5.5/Wastani,12,23,5.5           | 3 | skipped
      x,y,v,note/10,20,3,/14,27,8,/12,22,5.5,/12,23,5.5,mean                    | 3 | skipped
      id;x;y;v/1;10;20;3,25/2;14;27;8,5/3;12;22;5,5/Vidurkis;12;23;5,75         | 3 | skipped
      x,y,v/100,200,3.1/141,273,8.2/122,224,5.5/121,232.3,5.6                   | 3 | skipped
      x,y,v/10,20,3/11,21,4/12,22,5/11,21,4/1,1,1                               | 3 | skipped
      w,x,y,v/@/D,12,23,5.5                                                     | 4 | is kept
      x,y,v/0,0,0/100,0,100/0,100,100/100,100,200/50,50,100                     | 5 | is kept
      w,x,y,v/Oak,10,20,3/Elm,14,27,8/Max,11,29,4                               | 3 | is kept
      w,x,y,v/A,10,20,3/Mean,50,60,7/B,14,27,8                                  | 3 | is kept
      w,x,y,v/@/Total 1,11,29,4/Mean Creek,17,21,6                              | 5 |
      x,y,v,grade/10,20,3,good/14,27,8,poor/12,29,5,average                     | 3 |
      grade,x,y,v/average,10,20,3/good,14,27,8/average,12,29,5                  | 3 |
      x,y/0,0/1,0/0,1/1,1                                                       | 4 |
      x,y/0,0/2,0/2,2/0,2/1,1                                                   | 5 |
      x,y,z/0,0,0/1,0,0/1,1,0/0,1,0/0,0,0                                       | 5 |
      """)
  void labelsAndValuesTellSummariesFromData(String text, int rows, String notice) {
    Table table =
        read(Fixtures.write(folder, "t.csv", text.replace("@", WELLS).replace('/', '\n')));
    assertThat(table.rowCount()).isEqualTo(rows);
    if (notice == null) {
      assertThat(notices).isEmpty();
    } else {
      assertThat(notices).singleElement().asString().contains(notice);
    }
  }

  private Table read(Path path) {
    return Notices.redirect(notices::add, () -> Table.read(path));
  }
}
