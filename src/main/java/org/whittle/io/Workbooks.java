package org.whittle.io;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalTime;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.io.Delimited.Row;
import org.whittle.io.internal.bytes.InputFiles;

/** The rows of an .xlsx file's first visible sheet that holds a table of numbers. */
final class Workbooks {
  /** What a number's format holds that says nothing of its kind: text, colours and escapes. */
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.");

  private Workbooks() {}

  static Delimited read(String file, byte[] bytes) {
    try (var workbook =
        new ReadableWorkbook(
            new ByteArrayInputStream(bytes),
            new ReadingOptions(/* withCellFormat= */ true, /* cellInErrorIfParseError= */ true))) {
      List<Sheet> sheets =
          workbook
              .getSheets()
              .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
              .toList();
      Sheet chosen = sheets.get(0);
      List<Row> rows = rows(chosen);
      for (int k = 1; k < sheets.size() && !isTable(rows); k++) {
        List<Row> later = rows(sheets.get(k));
        if (isTable(later)) {
          chosen = sheets.get(k);
          rows = later;
        }
      }
      if (sheets.size() > 1) {
        Notices.say(
            "%s has %s sheets, of which %s is read.",
            file, sheets.size(), InputFiles.quote(chosen.getName()));
      }
      return new Delimited(',', rows);
    } catch (IOException | RuntimeException e) {
      throw new InvalidInputException(
          file + " is an archive, but no sound .xlsx workbook. Save the table as .xlsx or as CSV.",
          e);
    }
  }

  private static boolean isTable(List<Row> rows) {
    return rows.stream()
        .anyMatch(
            row -> row.cells().stream().filter(cell -> Numeral.of(cell).isNumber()).count() > 1);
  }

  private static List<Row> rows(Sheet sheet) throws IOException {
    try (var rows = sheet.openStream()) {
      return rows.map(row -> new Row(row.getRowNum(), row.stream().map(Workbooks::text).toList()))
          .filter(row -> row.width() > 0)
          .toList();
    }
  }

  private static String text(@Nullable Cell cell) {
    if (cell == null) {
      return "";
    } else if (cell.getValue() instanceof BigDecimal number) {
      String format =
          LITERAL.matcher(Objects.toString(cell.getDataFormatString(), "")).replaceAll("");
      if (cell.getType() == CellType.NUMBER && format.matches("(?i).*(yy|d).*")) {
        var time = cell.asDate();
        return (time.toLocalTime().equals(LocalTime.MIDNIGHT) ? time.toLocalDate() : time)
            .toString();
      }
      return number.scale() <= 0 ? number.toString() : Double.toString(number.doubleValue());
    }
    String text = Objects.toString(cell.getValue(), Objects.toString(cell.getRawValue(), ""));
    // A formula that no spreadsheet has computed yet must not pass for a missing value.
    return cell.getFormula() != null && cell.getValue() == null && text.isEmpty()
        ? "=" + cell.getFormula()
        : text.replace('\u00a0', ' ').strip();
  }
}
