package dev.antiphon.benchmarks;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BiConsumer;

/** The time of whole SQL commands, each among 5 users in a heap of 1 GB. */
final class SqlSpeed {
  private static final String COMMAND =
      "sql PATH QUERY --epsilon 1 --users 5 --bounds income=0:200000 --bounds area=0:999";
  private static final String AGGREGATES = "COUNT(*), SUM(income), AVG(income)";
  private static final String FILTERED =
      "SELECT COUNT(*), AVG(income), MEDIAN(income) FROM data WHERE age >= 30";

  private SqlSpeed() {}

  static void run(Path scratch, BiConsumer<String, Child> table) throws IOException {
    Path file = scratch.resolve("people.csv");
    write(file, 10_000_000, 1_000_000);
    table.accept(
        "Three filtered aggregates of 10,000,000 rows",
        Child.antiphon("1g", COMMAND, file, FILTERED));
    table.accept(
        "The same rows as 1,000,000 people, --max-rows 10",
        Child.antiphon("1g", COMMAND + " --person id --max-rows 10", file, FILTERED));
    write(file, 100_000, 100_000);
    table.accept(
        "A count, a sum and a mean for 1,000 groups",
        Child.antiphon(
            "1g", COMMAND, file, "SELECT FLOOR(area), " + AGGREGATES + " FROM data GROUP BY 1"));
  }

  /** A person's rows are scattered over the file, which is the slow case. */
  private static void write(Path file, int rows, int people) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("id,age,area,income\n");
      for (long i = 0; i < rows; i++) {
        out.write("p" + i * 7919 % people + "," + (18 + i % 70) + "," + i % 1000 + ",");
        out.write(i * 7919 % 200_000 + "." + (10 + i % 90) + "\n");
      }
    }
  }
}
