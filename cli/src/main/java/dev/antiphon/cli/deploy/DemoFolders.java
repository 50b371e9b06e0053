package dev.antiphon.cli.deploy;

import static java.nio.file.StandardOpenOption.APPEND;

import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.PartyFolder;
import dev.antiphon.node.config.Role;
import dev.antiphon.node.config.RosterFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** The folders of a server and three hospitals, with admissions that are made up on the spot. */
final class DemoFolders {
  static final String SERVER = "hub";
  static final List<String> HOSPITALS = List.of("hillside", "lakeview", "riverside");

  private static final int ROWS = 4000;
  private static final LocalDate FIRST_DAY = LocalDate.of(2024, 1, 1);
  private static final List<Ward> WARDS =
      List.of(
          new Ward("cardiology", 68, 6),
          new Ward("general", 55, 4),
          new Ward("maternity", 31, 2.5),
          new Ward("oncology", 63, 9),
          new Ward("orthopaedics", 59, 7));
  private static final String POLICY =
      """

      policy {
        columns = [
          { name = ward, type = text, keys = [%s] }
          { name = age, type = number, min = 18, max = 100 }
          { name = days, type = number, min = 0, max = 30 }
          { name = readmitted, type = text, keys = ["no", "yes"] }
          { name = sex, type = text, keys = [female, male] }
          { name = followed, type = number, min = 0, max = 365 }
          { name = died, type = text, keys = ["no", "yes"] }
          { name = admitted, type = date, min = "2024-01-01", max = "2024-12-31" }
        ]
        budget = 50
        gaussian-budget = 10
        delta = 1e-6
        max-epsilon = 5
        approval = %s
      }
      """;

  private record Ward(String name, double age, double days) {}

  private DemoFolders() {}

  /** Makes them; the last hospital's owner may approve each query by hand. */
  static void create(Path root, boolean manual) throws IOException {
    List<Card> cards = new ArrayList<>();
    cards.add(PartyFolder.create(root.resolve(SERVER), Role.SERVER, SERVER));
    String wards = String.join(", ", WARDS.stream().map(Ward::name).toList());
    RandomGenerator random = new SecureRandom();
    for (String name : HOSPITALS) {
      Path folder = root.resolve(name);
      cards.add(PartyFolder.createRelayed(folder, name));
      String approval = manual && cards.size() > HOSPITALS.size() ? "manual" : "automatic";
      Files.writeString(folder.resolve("node.conf"), POLICY.formatted(wards, approval), APPEND);
      Files.write(folder.resolve("data.csv"), admissions(random));
    }
    RosterFile roster = RosterFile.of(cards);
    cards.forEach(card -> roster.write(root.resolve(card.name()).resolve("roster.json")));
  }

  private static List<String> admissions(RandomGenerator random) {
    List<String> lines =
        new ArrayList<>(List.of("ward,age,days,readmitted,admitted,sex,followed,died"));
    for (int row = 0; row < ROWS; row++) {
      // The lesser of two draws makes the wards differ in size.
      Ward ward = WARDS.get(Math.min(random.nextInt(WARDS.size()), random.nextInt(8)));
      long age = Math.max(18, Math.min(100, Math.round(random.nextGaussian(1, 0.18) * ward.age())));
      long days = Math.round(random.nextExponential() * ward.days());
      String readmitted = random.nextDouble() < age / 400.0 ? "yes" : "no";
      LocalDate admitted = FIRST_DAY.plusDays(random.nextInt(366));
      boolean male = !ward.name().equals("maternity") && random.nextBoolean();
      // The hazard of death doubles with every 20 years of age, and is 1.4 times as high for men.
      double lived =
          random.nextExponential() * 1200 / Math.pow(2, (age - 60) / 20.0) / (male ? 1.4 : 1);
      double followed = Math.min(365, random.nextDouble(30, 900));
      lines.add(
          ward.name()
              + ","
              + age
              + ","
              + days
              + ","
              + readmitted
              + ","
              + admitted
              + (male ? ",male," : ",female,")
              + (long) Math.ceil(Math.min(lived, followed))
              + (lived < followed ? ",yes" : ",no"));
    }
    return lines;
  }
}
