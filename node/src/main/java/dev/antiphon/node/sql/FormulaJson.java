package dev.antiphon.node.sql;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.protocol.query.Family;
import java.util.List;
import java.util.Optional;

/** The fields that a formula has in a query's JSON, in place of {@code sql}. */
final class FormulaJson {
  static final List<String> FIELDS =
      List.of("formula", "survival", "family", "where", "pieces", "times");

  private FormulaJson() {}

  static void write(Formula formula, ObjectNode json) {
    Family family = formula.family;
    json.put(family == null ? "survival" : "formula", formula.text);
    if (!formula.where.isBlank()) {
      json.put("where", formula.where);
    }
    if (family != null) {
      json.put("family", EnumWords.of(family));
    }
    if (!formula.times.isEmpty()) {
      formula.times.forEach(json.putArray("times")::add);
    } else if (formula.parsed.hasSurv()) {
      json.put("pieces", formula.parts);
    }
  }

  /** Returns nothing for SQL. */
  static Optional<Formula> read(ObjectNode json) {
    if (FIELDS.stream().noneMatch(json::has)) {
      return Optional.empty();
    } else if (json.has("sql") || json.has("formula") == json.has("survival")) {
      throw new IllegalArgumentException(
          "a query has one of \"sql\", \"formula\" and \"survival\", and only the last two take "
              + String.join(", ", FIELDS.subList(2, FIELDS.size())));
    }
    Formula formula =
        json.has("formula")
            ? Formula.model(text(json, "formula"))
            : Formula.curves(text(json, "survival"));
    if (json.has("family")) {
      formula = formula.withFamily(EnumWords.parse(Family.class, "family", text(json, "family")));
    }
    if (json.has("where")) {
      formula = formula.withWhere(text(json, "where"));
    }
    if (json.has("pieces")) {
      formula =
          formula.withPieces(
              SqlJson.field(json, "pieces", JsonNode::isInt, "a whole number").asInt());
    }

    if (json.has("times")) {
      formula =
          formula.withTimes(
              SqlJson.field(
                      json,
                      "times",
                      list ->
                          list.isArray()
                              && list.valueStream().allMatch(JsonNode::isNumber)
                              && !json.has("pieces"),
                      "an array of numbers, in place of pieces")
                  .valueStream()
                  .map(JsonNode::decimalValue)
                  .toList());
    }
    return Optional.of(formula);
  }

  private static String text(ObjectNode json, String name) {
    return SqlJson.field(json, name, JsonNode::isTextual, "text").asText();
  }
}
