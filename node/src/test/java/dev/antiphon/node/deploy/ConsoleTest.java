package dev.antiphon.node.deploy;

import static dev.antiphon.node.deploy.Hospitals.MARKUP;
import static dev.antiphon.node.deploy.Hospitals.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.antiphon.node.Federation;
import dev.antiphon.node.sql.Formula;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WindowType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;

/**
 * Needs chromium and chromedriver on the PATH, and is skipped without them unless CI demands it.
 */
@Timeout(300)
class ConsoleTest {
  private static final String ANALYST = "<script>alert(2)</script>";

  @TempDir Path folder;
  private ChromeDriver browser;

  @Test
  void anAnalystAsksAndAnOwnerAnswers() throws IOException {
    browser = chromium();
    try (Hospitals all = new Hospitals(folder)) {
      browser.get(all.address("hub").toString());
      browser.findElement(By.id("token")).sendKeys(all.analyst(ANALYST, 3), Keys.ENTER);
      awaitText("#forecast", "south will ask its owner first");
      assertThat(text("#forecast")).contains("Costs epsilon 1", "count ±", "1.36");
      assertThat(text("#who")).contains(ANALYST);
      assertThat(text("#columns")).contains(MARKUP);
      browser.findElement(By.id("delta")).sendKeys("1e-6");
      awaitText("#forecast", "north answers no query with a delta");
      assertThat(text("#forecast"))
          .contains("Costs epsilon 1 and delta 1e-6", "Gaussian noise has 3.12 times");
      browser.findElement(By.id("delta")).sendKeys(Keys.chord(Keys.CONTROL, "a"), Keys.DELETE);
      browser.findElement(By.id("security")).sendKeys("Active");
      browser.findElement(By.id("purpose")).sendKeys("<img src=y> beds");
      eventually(() -> browser.findElement(By.id("run")).isEnabled());
      click("Run");
      awaitText("#outcome", "Waiting for the approval of south");

      String analystsTab = browser.getWindowHandle();
      browser.switchTo().newWindow(WindowType.TAB);
      browser.get(all.address("south") + "/#token=" + all.token("south"));
      awaitText("#approvals", ANALYST + " asks");
      assertThat(text("#approvals"))
          .contains(
              MARKUP,
              "security active",
              "Invited, on the server’s word: north, south",
              "at least 2 users",
              "<img src=y> beds");
      assertThat(text("#demands")).contains("passive security");
      assertThat(browser.getCurrentUrl()).doesNotContain("token");
      click("Approve");
      awaitText("#log", "What was released");
      click("What was released");
      awaitText("#log table", MARKUP);
      click("Pause");
      awaitText("#state", "Paused");
      assertThat(text("#budget")).contains("999 of 1,000 left", "Spent over time");
      assertSound();

      browser.switchTo().window(analystsTab);
      awaitText("#outcome .chart", MARKUP);
      awaitText("#past", ANALYST);
      assertThat(browser.findElements(By.cssSelector("#outcome .whisker"))).hasSize(2);
      click("Export CSV");
      Path csv = folder.resolve(all.own("hub", "/v1/releases").text("/ids/0") + ".csv");
      eventually(() -> Files.exists(csv) && Files.size(csv) > 0);
      assertThat(Files.readString(csv))
          .startsWith("\uFEFF\"ward\",\"n\",\"n_low\",\"n_high\"\r\n")
          .contains("\"'" + MARKUP + "\",");
      assertSound();

      click("Run");
      awaitText("#outcome", "south refused: its owner has paused it");
      assertModelsAreAskedAndDrawn();
      browser.findElement(By.id("sql")).sendKeys(" nonsense here");
      awaitText("#forecast .error", "line");
      assertThat(browser.findElement(By.id("run")).isEnabled()).isFalse();
      all.own("hub", "POST", "/v1/analysts/revoke", Map.of("name", ANALYST));
      awaitText("#sign-in", "revoked");
      assertThatThrownBy(() -> browser.executeScript("document.body.innerHTML = '<b>'"))
          .hasMessageContaining("TrustedHTML");
    } finally {
      browser.quit();
    }
  }

  /**
   * These hospitals answer no model, so the releases that are drawn come from another federation.
   */
  private void assertModelsAreAskedAndDrawn() {
    browser.findElement(By.id("kind")).sendKeys("Logistic");
    awaitText("#forecast", "scores and information of 1 coefficient");
    assertThat(browser.findElement(By.id("sql")).getDomProperty("value")).isEqualTo("ward ~ 1");
    double[] days = IntStream.range(0, 200).mapToDouble(i -> 1 + i % 9).toArray();
    UserData rows =
        UserData.builder()
            .numbers("days", days)
            .text(
                "ward",
                IntStream.range(0, 200)
                    .mapToObj(i -> i % 2 == 0 ? MARKUP : "east")
                    .toArray(String[]::new))
            .build();
    try (Federation federation = Federation.start(List.of(rows, rows))) {
      Map.of(
              Formula.model("days ~ ward"),
              ".forest .point",
              Formula.curves("Surv(days, I(days < 5)) ~ ward").withPieces(2),
              ".survival .band")
          .forEach(
              (formula, drawn) -> {
                Query query =
                    SqlQuery.of(formula, Epsilon.of(20))
                        .withDelta(Delta.of("1e-6"))
                        .withBounds("days", Bounds.of(0, 10))
                        .withKeys("ward", List.of("east", MARKUP))
                        .compile();
                browser.executeAsyncScript(
                    "import('/console/release.js').then(({releaseView}) => arguments[1]("
                        + "document.querySelector('#outcome').replaceChildren(releaseView(JSON.parse(arguments[0])))))",
                    federation.run(query).toJson());
                awaitText("#outcome", MARKUP);
                assertThat(browser.findElements(By.cssSelector("#outcome " + drawn))).isNotEmpty();
                assertThat(browser.findElements(By.cssSelector("main img"))).isEmpty();
                eventually(
                    () ->
                        (Boolean)
                            browser.executeScript(
                                "const box = document.querySelector('#outcome .scroll'); return box.scrollWidth <= box.clientWidth"));
              });
    }
    browser.executeScript(
        "const kind = document.querySelector('#kind'); kind.value = 'sql'; kind.onchange()");
  }

  /** No text became an element, nothing failed, no secret shows, and a phone need not scroll. */
  private void assertSound() {
    assertThat(browser.findElements(By.cssSelector("main img, body script"))).isEmpty();
    // On a busy machine, the page may look for a round before the server has taken it in.
    assertThat(browser.manage().logs().get(LogType.BROWSER).getAll())
        .allMatch(line -> line.getMessage().matches(".*/v1/releases/.* 404 .*"));
    assertThat(text("body").replace(",", ""))
        .doesNotContain("secret-cell", " " + Hospitals.ROWS, " " + 2 * Hospitals.ROWS);
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", 360, "height", 740, "deviceScaleFactor", 1, "mobile", false));
    assertThat((Long) browser.executeScript("return document.documentElement.scrollWidth"))
        .isLessThanOrEqualTo(360);
  }

  private String text(String selector) {
    return (String)
        browser.executeScript(
            "const found = document.querySelector(arguments[0]);"
                + " return found?.checkVisibility() ? found.innerText : ''",
            selector);
  }

  private void awaitText(String selector, String wanted) {
    try {
      eventually(() -> text(selector).contains(wanted));
    } catch (RuntimeException e) {
      throw new AssertionError("no '" + wanted + "' in " + selector + ":\n" + text("body"), e);
    }
  }

  private void click(String label) {
    browser
        .findElement(By.xpath("//*[self::button or self::summary][text()='" + label + "']"))
        .click();
  }

  private ChromeDriver chromium() {
    Optional<File> chromium = onPath("chromium");
    Optional<File> driver = onPath("chromedriver");
    boolean found = chromium.isPresent() && driver.isPresent();
    if (Boolean.getBoolean("antiphon.requireBrowser")) {
      assertThat(found).as("chromium and chromedriver are on the PATH").isTrue();
    }
    assumeTrue(found, "chromium or chromedriver is missing");
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(chromium.orElseThrow())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--disable-background-networking",
                "--disable-component-update",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1")
            .setExperimentalOption(
                "prefs", Map.of("download.default_directory", folder.toString()));
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    return new ChromeDriver(
        new ChromeDriverService.Builder().usingDriverExecutable(driver.orElseThrow()).build(),
        options);
  }

  private static Optional<File> onPath(String program) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .map(place -> new File(place, program))
        .filter(File::canExecute)
        .findFirst();
  }
}
