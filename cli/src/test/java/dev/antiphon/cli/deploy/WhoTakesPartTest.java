package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.cli.Run;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What analysts and owners are told, in one federation of three that runs in this process. */
class WhoTakesPartTest {
  private static final String COUNT = "SELECT COUNT(*) AS n FROM data";

  @TempDir static Path root;
  private static Consortium all;
  private static final List<AutoCloseable> RUNNING = new ArrayList<>();

  @BeforeAll
  static void start() throws IOException {
    all = new Consortium(root, "", "north", "south", "east");
    all.set("east", "policy { budget = 20, min-users = 3 }");
    RUNNING.add(Server.start(all.at("server")));
    Stream.of("north", "south", "east").map(all::at).map(Node::start).forEach(RUNNING::add);
  }

  @AfterAll
  static void stop() throws Exception {
    for (AutoCloseable party : RUNNING) {
      party.close();
    }
  }

  private static Run sql(String text, String flags) {
    return all.run("query @server sql %s --epsilon 30 " + flags, text);
  }

  @Test
  void everyFormOfOutputNamesWhoIsMissing() throws IOException {
    String cause =
        "its privacy budget has "
            + all.status("east").budget().remaining().toPlainString()
            + " left";
    assertThat(sql(COUNT, "--explain").text().replaceAll("\\s+", " "))
        .contains("WARNING the result would lack the rows of east (would refuse: " + cause);
    assertThat(sql(COUNT, "--explain --json").json().at("/refusals/0/user").asText())
        .isEqualTo("east");

    assertThat(sql(COUNT, "--id short --csv").out()).isEqualTo("n\n20\n");
    for (Run run :
        List.of(
            sql(COUNT, "--id short --csv"),
            sql(COUNT, "--id short --json"),
            sql(COUNT, "--id short"),
            all.run("releases @server short"))) {
      assertThat(run.code()).isZero();
      assertThat(run.err())
          .contains("warning: the result lacks the rows of east (refused: " + cause);
    }
    assertThat(all.said("query @server sql %s --epsilon 1 --explain", COUNT))
        .doesNotContain("WARNING");
  }

  @Test
  void onlySomeSitesAreAskedAndEachKeepsItsFewestUsers() throws IOException {
    BigDecimal spent = all.status("east").budget().spent();
    Run some = sql(COUNT, "--only south,north --id some --json");
    assertThat(some.err()).isEmpty();
    assertThat(some.json().path("participants").toString()).isEqualTo("[\"north\",\"south\"]");
    assertThat(some.json().path("absent")).isEmpty();
    assertThat(all.said("log @east --json")).doesNotContain("\"some\"");
    assertThat(all.status("east").budget().spent()).isEqualTo(spent);
    assertThat(sql(COUNT, "--only south,north --explain").text()).doesNotContain("WARNING");

    sql(COUNT, "--only south,east --id some").assertRefused("was asked of other users");
    sql(COUNT, "--only south,nort").assertRefused("no user nort");
    sql(COUNT, "--only south,nort --explain").assertRefused("no user nort");
    sql(COUNT, "--only south,south").assertRefused("at least 2");
    sql(COUNT, "--only south,north --wait-for 3").assertRefused("only names 2");
    assertThat(all.said("query @server sql %s --epsilon 1 --only south,east", COUNT))
        .contains("east refused: it needs at least 3 users");
  }

  @Test
  void sitesAreToldApartOnlyWhereThePolicyAllows() throws IOException {
    String bySite =
        "SELECT site(), ROUND(COUNT(*) / 10) AS tens FROM data WHERE sex = 1 GROUP BY SITE()";
    sql(bySite, "--csv").assertRefused("by-site = true");

    for (String user : List.of("north", "south")) {
      all.set(user, "policy.by-site = true");
      all.run("reload @" + user).text();
    }
    try {
      Run run = all.run("query @server sql %s --epsilon 1 --csv", bySite);
      assertThat(run.err()).contains("east (refused: its policy has no column SITE()");
      Files.writeString(all.at("south/data.csv"), "sex,level\n" + "1,100\n0,100\n".repeat(30));
      all.run("reload @south").text();
      assertThat(
              all.run("query @server sql %s --epsilon 30 --only north,south --csv", bySite).out())
          .isEqualTo("SITE(),tens\nnorth,1\nsouth,3\n");
    } finally {
      all.fill("south");
      all.run("reload @south").text();
    }
  }

  @Test
  void anApprovalShowsItsTermsAndWhatTheServerClaims() throws Exception {
    all.set("south", "policy.approval = manual");
    all.run("reload @south").text();
    try {
      Run waiting =
          all.run(
              "query @server sql %s --epsilon 1 --id why --timeout 0 --purpose %s",
              COUNT, "Beds\n\u001b[2J in winter");
      assertThat(waiting.code()).isOne();
      assertThat(all.said("approve @south"))
          .contains(
              "Purpose (the server's word) \"Beds??[2J in winter\"",
              "Analyst the server's operator",
              "Invited east, north, south (the server's word)",
              "Mode passive",
              "no fewer than 2 users, and a collusion bound of at least 2");
      assertThat(all.get("south", "/metrics")).contains("antiphon_approvals_waiting 1.0");
      all.run("approve @south why").text();
      assertThat(all.get("south", "/metrics")).contains("antiphon_approvals_waiting 0.0");
      assertThat(
              all.run(
                      "query @server sql %s --epsilon 1 --id why --purpose %s",
                      COUNT, "Beds in winter")
                  .code())
          .isZero();
      assertThat(all.run("log @north --json").json().at("/entries/0/purpose").asText())
          .endsWith("in winter");
    } finally {
      all.set("south", "policy.approval = automatic");
      all.run("reload @south").text();
    }
  }

  @Test
  void aRefusalIsForeseenToLeaveTooFewForAnother() throws IOException {
    all.set("north", "policy.min-users = 3");
    all.run("reload @north").text();
    try {
      assertThat(sql(COUNT, "--explain --json").json().at("/refusals/1/reason").asText())
          .contains("at least 3 users, and there are 2");
    } finally {
      all.set("north", "policy.min-users = 2");
      all.run("reload @north").text();
    }
  }
}
