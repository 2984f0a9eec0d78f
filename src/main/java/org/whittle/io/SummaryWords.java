package org.whittle.io;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The labels of summary rows, regardless of case, accents, spaces and punctuation. */
final class SummaryWords {
  private static final Pattern NOISE = Pattern.compile("[(\\[].*|[\\s\\p{M}.:_/*-]");
  private static final Pattern GAP = Pattern.compile("[\\s_/-]+");
  private static final int MAX_LENGTH = 60;

  private static final Set<String> SURE =
      keys(
          """
          total totals grandtotal subtotal sum mean average avg median stddev stdev std stdevp
          standarddeviation variance stderr standarderror minimum maximum geomean summary
          summe gesamt gesamtsumme gesamtergebnis insgesamt zwischensumme mittelwert durchschnitt
          standardabweichung stabw varianz anzahl totaux totalgénéral soustotal moyenne médiane
          écarttype promedio desviaciónestándar desviacióntípica varianza mínimo máximo totalgeral
          desviopadrão totale deviazionestandard massimo totaal eindtotaal gemiddelde
          standaarddeviatie standaardafwijking totalt medelvärde gjennomsnitt gennemsnit ialt
          standardavvikelse yhteensä keskiarvo keskihajonta razem ogółem średnia celkem průměr
          odchyleniestandardowe priemer összesen átlag szórás toplam ortalama ukupno prosjek jumlah
          ratarata итого всего сумма среднее медиана разом середнє σύνολο μέσοςόρος
          合計 合计 总计 總計 総計 小計 小计 平均 平均值 平均値 标准差 標準差 標準偏差 합계 평균 표준편차
          المجموع المتوسط ממוצע औसत รวม เฉลี่ย tổngcộng trungbình""");

  private static final Set<String> POSSIBLE =
      keys(
          """
          min max sd var count range all overall mittel somme suma soma somma summa media medie
          mediana medel мин макс 最小 最大 最小值 最大值""");

  private SummaryWords() {}

  /** Whether the label is hardly anything else. */
  static boolean isSure(String label) {
    return label.length() <= MAX_LENGTH && SURE.contains(key(label));
  }

  /** Also true of words that can name a place or a person, such as Max. */
  static boolean isPossible(String label) {
    return isSure(label) || (label.length() <= MAX_LENGTH && POSSIBLE.contains(key(label)));
  }

  /** Also true of longer labels, such as "North total". */
  static boolean occursIn(String label) {
    return isPossible(label) || GAP.splitAsStream(label).anyMatch(SummaryWords::isPossible);
  }

  private static Set<String> keys(String words) {
    return Arrays.stream(words.split("\\s+", -1))
        .map(SummaryWords::key)
        .collect(Collectors.toUnmodifiableSet());
  }

  private static String key(String label) {
    return NOISE
        .matcher(Normalizer.normalize(label.toLowerCase(Locale.ROOT), Normalizer.Form.NFKD))
        .replaceAll("");
  }
}
