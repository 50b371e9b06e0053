package dev.antiphon.simulator.internal.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.antiphon.common.internal.Sha256;
import dev.antiphon.simulator.internal.experiment.Experiment;
import dev.antiphon.simulator.internal.experiment.Field;
import dev.antiphon.simulator.internal.trial.ResultRow;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One HTML file with the results, the chart library and the script that draws the figures. */
public final class ReportPage {
  private static final String LIBRARY =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

  private ReportPage() {}

  public static String of(ResultTables sheet) {
    Experiment experiment = sheet.experiment();
    String library = resource(LIBRARY);
    String script = resource("report.js");
    Map<String, String> slots =
        Map.of(
            "title", escape(experiment.title()),
            "description", escape(experiment.description()),
            "seed", Long.toString(experiment.seed()),
            "engine", experiment.method().engine(),
            "table", table(sheet),
            "figures", figures(sheet),
            "library", library,
            "script", script,
            "hashes", hash(library) + " " + hash(script));
    // One pass, so a title that looks like a slot stays as it is.
    return SLOT.matcher(resource("report.html"))
        .replaceAll(slot -> Matcher.quoteReplacement(requireNonNull(slots.get(slot.group(1)))));
  }

  private static String figures(ResultTables sheet) {
    List<Figure> figures = new ArrayList<>();
    for (ResultRow line : sheet.lines()) {
      if (line.density() != null) {
        figures.addAll(Densities.of(line, line.density(), sheet.experiment().swept()));
      }
    }
    sheet.experiment().charts().forEach(chart -> figures.add(new Plotter(sheet, chart).plot()));
    // Only a "<" can end the script element that holds this.
    return new ObjectMapper().valueToTree(figures).toString().replace("<", "\\u003c");
  }

  /** States once the settings that every row shares, and tabulates the rest. */
  private static String table(ResultTables sheet) {
    StringBuilder html = new StringBuilder("<dl>");
    List<Field> varying = new ArrayList<>();
    for (Field field : sheet.fields()) {
      List<String> values =
          sheet.lines().stream()
              .flatMap(line -> Stream.ofNullable(line.values().get(field)))
              .map(value -> ResultTables.brief(field, value))
              .distinct()
              .toList();
      if (field.isSetting() && field != Field.MECHANISM && values.size() == 1) {
        html.append("<div>" + tag("dt", field.key()) + tag("dd", values.get(0)) + "</div>");
      } else {
        varying.add(field);
      }
    }
    html.append("</dl>\n<div class=\"scroll\"><table>\n");
    String cell = "th";
    for (List<String> row : sheet.table(varying)) {
      html.append("<tr>");
      for (String text : row) {
        html.append(tag(cell, text));
      }
      html.append("</tr>\n");
      cell = "td";
    }
    return html.append("</table></div>").toString();
  }

  private static String tag(String name, String text) {
    return "<" + name + ">" + escape(text) + "</" + name + ">";
  }

  /** Fit for the text of an element only: no text of the user's goes into an attribute. */
  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  /** The page's policy lets only these scripts run, and lets nothing be fetched. */
  private static String hash(String script) {
    return "'sha256-" + Base64.getEncoder().encodeToString(Sha256.of(script)) + "'";
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(ReportPage.class.getResourceAsStream(name), name)) {
      // A browser turns line ends into line feeds before it hashes a script.
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
