package dev.antiphon.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;
import org.w3c.dom.Document;

/**
 * Needs chromium and chromedriver on the PATH, and is skipped without them unless CI demands it.
 */
@Timeout(180)
class ReportBrowserTest {
  private static final String HOSTILE =
      "</script><img src=x onerror=alert(1)> {{table}} {a|b} &amp;";

  @TempDir static Path folder;
  private static ChromeDriver browser;

  @BeforeAll
  static void start() {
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
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(driver.orElseThrow()).build(),
            options);
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.quit();
    }
  }

  private static Optional<File> onPath(String program) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .map(directory -> new File(directory, program))
        .filter(File::canExecute)
        .findFirst();
  }

  /** Opens a report alone in its folder, and fails on a script error or a refused request. */
  private static List<WebElement> open(String experiment) throws IOException {
    Path report = Experiments.run(folder, experiment).writeTo(folder.resolve("out")).get(2);
    Path alone = Files.createTempDirectory(folder, "page").resolve("report.html");
    browser.get(Files.move(report, alone).toUri().toString());
    assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
    return browser.findElements(By.cssSelector("figure svg"));
  }

  @Test
  void drawsAndSavesChartsInWhichNamesStayText() throws Exception {
    List<WebElement> charts =
        open(
            """
            title = "%1$s", description = "%1$s"
            engine = protocol, mechanisms = divisible, users = [2, 3], epsilon = 1, samples = 50
            network = [{ name = "<b>&amp;{a|b}" }, { name = __proto__ }]
            charts = [{ title = "%1$s", x = users, y = measuredCost }, { x = users, y = bytes }]
            """
                .formatted(HOSTILE));

    assertThat(charts).hasSize(2);
    assertThat(browser.getTitle()).isEqualTo(HOSTILE);
    assertThat(browser.findElement(By.tagName("h1")).getText()).isEqualTo(HOSTILE);
    assertThat(browser.findElements(By.cssSelector("img, td b"))).isEmpty();
    assertThat(browser.findElements(By.tagName("table")))
        .hasSizeGreaterThan(1)
        .allSatisfy(
            table -> {
              assertThat(table.findElements(By.tagName("tr"))).hasSize(5);
              assertThat(table.getSize().getWidth())
                  .isLessThanOrEqualTo(table.findElement(By.xpath("..")).getSize().getWidth());
            });
    List<WebElement> markers = charts.get(0).findElements(By.cssSelector("path[fill='#E69F00']"));
    assertThat(markers).as("two points and the legend's key").hasSize(3);

    browser.findElement(By.tagName("button")).click();
    Path saved = folder.resolve("figure-1.svg");
    while (!Files.exists(saved) || Files.size(saved) == 0) {
      Thread.sleep(20);
    }
    Document svg =
        DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().parse(saved.toFile());
    assertThat(svg.getDocumentElement().getNamespaceURI()).isEqualTo("http://www.w3.org/2000/svg");
    assertThat(svg.getDocumentElement().getTextContent())
        .contains(HOSTILE, "<b>&amp;{a|b}", "__proto__", "Users", "central bound C*");
  }

  @Test
  void drawsADensity() throws IOException {
    List<WebElement> charts =
        open(
            "measure = density, range = 4, mechanisms = independent-laplace\n"
                + "users = 2, epsilon = 1, samples = 100000");

    assertThat(charts).hasSize(2);
    assertThat(
            browser.executeScript(
                "return arguments[0].querySelectorAll('path').length", charts.get(0)))
        .matches(paths -> (Long) paths >= 120 * 120);
  }
}
