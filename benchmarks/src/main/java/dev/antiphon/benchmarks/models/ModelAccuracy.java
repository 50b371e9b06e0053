package dev.antiphon.benchmarks.models;

import dev.antiphon.node.Federation;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.Dealer;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prints how far fits by the real protocol lie from R's exact ones, on three public tables. */
public final class ModelAccuracy {
  private static final int FITS = Integer.getInteger("fits", 40);
  private static final int USERS = 2;
  private static final String PERSON = "row_number";
  private static final String NHANES = "nhanes_adults.csv";
  private static final String SMALL = "Age=20:80 BMI=15:50 Sex=female,male";

  private static final List<Study> STUDIES =
      List.of(
          new Study(
              "pressure",
              NHANES,
              "BPSysAve ~ Age + BMI + Sex",
              Family.LINEAR,
              "BPSysAve=80:200 " + SMALL),
          new Study(
              "diabetes",
              NHANES,
              "Diabetes ~ Age + BMI + Sex",
              Family.LOGISTIC,
              "Diabetes=No,Yes " + SMALL),
          new Study(
              "diabetes-10",
              NHANES,
              "Diabetes ~ Age + BMI + Sex + TotChol + Smoke100 + PhysActive + Race1",
              Family.LOGISTIC,
              "Diabetes=No,Yes Age=0:100 BMI=10:80 Sex=female,male TotChol=0:15 Smoke100=No,Yes PhysActive=No,Yes Race1=White,Black,Hispanic,Mexican,Other"),
          new Study(
              "visits",
              "randhie.csv",
              "mdvis ~ lncoins + idp + physlm + disea",
              Family.POISSON,
              "mdvis=0:30 lncoins=0:5 idp=0,1 physlm=0:1 disea=0:60"),
          new Study(
              "deaths",
              "flchain.csv",
              "Surv(futime, death) ~ age + sex + flc.grp",
              Family.HAZARDS,
              "futime=0:5300 death=0,1 age=50:105 sex=F,M flc.grp=1:10"));

  private ModelAccuracy() {}

  /** Takes the folder of the tables. */
  public static void main(String[] args) throws IOException, InterruptedException {
    if (args.length != 1) {
      throw new IllegalArgumentException(
          "name the folder that holds " + STUDIES.stream().map(Study::file).distinct().toList());
    }
    System.out.println(
        "| Model | A person added or removed | Fits that warn | A row replaced | Fits that warn |\n|---|---|---|---|---|");
    Path numbered = Files.createTempFile("antiphon-models", ".csv");
    try {
      for (Study study : STUDIES) {
        Path file = Path.of(args[0], study.file());
        List<String> lines = Files.readAllLines(file);
        Files.write(
            numbered,
            IntStream.range(0, lines.size())
                .mapToObj(i -> (i == 0 ? PERSON : "p" + i) + "," + lines.get(i))
                .toList());
        Study.Exact exact = study.exact(List.of(file), 1);
        System.out.println(
            "| "
                + study.name()
                + " | "
                + measure(study.query().withPerson(PERSON, 1).compile(), numbered, exact)
                + " | "
                + measure(study.query().compile(), numbered, exact)
                + " |");
      }
    } finally {
      Files.delete(numbered);
    }
  }

  /** Every fit counts towards the distance, whether or not it warns. */
  private static String measure(Query query, Path file, Study.Exact exact) throws IOException {
    List<UserData> data =
        Dealer.deal(
            DataFile.of(file, FileSettings.defaults()), query.statistic(), USERS, warning -> {});
    try (Federation federation = Federation.start(data)) {
      List<ModelFit> fits =
          Stream.generate(() -> Objects.requireNonNull(federation.run(query).result().fit()))
              .limit(FITS)
              .toList();
      double squares =
          fits.stream()
              .flatMapToDouble(fit -> Study.distances(fit, exact))
              .map(off -> off * off)
              .average()
              .orElseThrow();
      return String.format(
          Locale.ROOT,
          "%.2f | %d",
          Math.sqrt(squares),
          fits.stream().filter(fit -> !fit.warnings().isEmpty()).count());
    }
  }
}
