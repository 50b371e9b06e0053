package dev.antiphon.node.sql;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.antiphon.node.sql.internal.ParsedSql;
import dev.antiphon.protocol.query.NoiseSamples;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The strict JSON form of a query in SQL. */
final class SqlJson {
  /**
   * Stands in for the SQL, so that epsilon, the mechanism and the loss have the form of any other
   * query's.
   */
  static final Statistic ANY = new NoiseSamples(1, 1);

  private static final List<String> PRIVACY = List.of("epsilon", "delta", "mechanism", "loss");
  private static final List<String> OWN =
      List.of(
          "sql",
          "bounds",
          "keys",
          "schema",
          "person",
          "maxRows",
          "quantileBins",
          "exactCase",
          "nullKeys",
          "table");
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
          .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
          .build();

  private SqlJson() {}

  static String write(
      String text,
      @Nullable Formula formula,
      Query privacy,
      Map<String, List<String>> bounds,
      Map<String, List<String>> keys,
      Schema declared,
      PrivacyUnit unit,
      int quantileBins,
      boolean exactCase,
      boolean nullKeys,
      String table) {
    ObjectNode json = MAPPER.createObjectNode();
    if (formula == null) {
      json.put("sql", text);
    } else {
      FormulaJson.write(formula, json);
    }
    json.setAll(object(privacy.toJson()).retain(PRIVACY));
    bounds.forEach(
        (column, ends) ->
            json.withObjectProperty("bounds")
                .putObject(column)
                .put("min", ends.get(0))
                .put("max", ends.get(1)));
    json.set("keys", MAPPER.valueToTree(keys));
    json.set("schema", MAPPER.valueToTree(declared.columns()));
    if (unit.protectsPeople()) {
      json.put("person", unit.person()).put("maxRows", unit.maxRows());
    }
    if (exactCase) {
      json.put("exactCase", true);
    }
    if (nullKeys) {
      json.put("nullKeys", true);
    }
    if (!table.equals(ParsedSql.TABLE)) {
      json.put("table", table);
    }
    return json.put("quantileBins", quantileBins).toString();
  }

  static SqlQuery read(String text) {
    ObjectNode json = object(text);
    for (Map.Entry<String, JsonNode> field : json.properties()) {
      if (!PRIVACY.contains(field.getKey())
          && !OWN.contains(field.getKey())
          && !FormulaJson.FIELDS.contains(field.getKey())) {
        throw new IllegalArgumentException(
            "there is no field \""
                + field.getKey()
                + "\"; expected one of "
                + String.join(", ", OWN)
                + ", "
                + String.join(", ", PRIVACY)
                + ", "
                + String.join(", ", FormulaJson.FIELDS));
      }
    }
    String table =
        json.has("table")
            ? field(json, "table", JsonNode::isTextual, "a name").asText()
            : ParsedSql.TABLE;
    ObjectNode usual = json.deepCopy().retain(PRIVACY);
    Query privacy = Query.fromJson(usual.set("statistic", MAPPER.valueToTree(ANY)).toString());
    SqlQuery query =
        FormulaJson.read(json)
            .map(formula -> SqlQuery.of(formula, privacy.epsilon()))
            .orElseGet(
                () ->
                    SqlQuery.of(
                        field(json, "sql", JsonNode::isTextual, "text").asText(),
                        table,
                        privacy.epsilon()))
            .withMechanism(privacy.mechanism())
            .withDelta(privacy.delta())
            .withLoss(privacy.loss());
    for (Map.Entry<String, JsonNode> column : members(json, "bounds")) {
      JsonNode ends = column.getValue();
      require(
          ends.size() == 2 && isValue(ends.path("min")) && isValue(ends.path("max")),
          "bounds." + column.getKey(),
          "an object with min and max");
      query =
          query.withBounds(column.getKey(), ends.path("min").asText(), ends.path("max").asText());
    }
    for (Map.Entry<String, JsonNode> column : members(json, "keys")) {
      JsonNode list = column.getValue();
      require(
          list.isArray() && list.valueStream().allMatch(SqlJson::isValue),
          "keys." + column.getKey(),
          "an array of values");
      query = query.withKeys(column.getKey(), list.valueStream().map(JsonNode::asText).toList());
    }
    if (json.has("person") || json.has("maxRows")) {
      query =
          query.withPerson(
              field(json, "person", JsonNode::isTextual, "a column's name").asText(),
              !json.has("maxRows") && query.isPerPerson()
                  ? 1
                  : field(json, "maxRows", JsonNode::isInt, "a whole number").asInt());
    }
    if (json.has("quantileBins")) {
      query =
          query.withQuantileBins(
              field(json, "quantileBins", JsonNode::isInt, "a whole number").asInt());
    }
    if (json.has("exactCase")
        && field(json, "exactCase", JsonNode::isBoolean, "true or false").asBoolean()) {
      query = query.withExactCase();
    }
    if (json.has("nullKeys")
        && field(json, "nullKeys", JsonNode::isBoolean, "true or false").asBoolean()) {
      query = query.withNullKeys();
    }
    return json.has("schema") ? query.withSchema(schema(json.path("schema"))) : query;
  }

  private static Schema schema(JsonNode columns) {
    try {
      require(
          columns.isArray() && columns.valueStream().allMatch(JsonNode::isObject),
          "schema",
          "an array of objects");
      return Schema.of(List.of(MAPPER.treeToValue(columns, ColumnSchema[].class)));
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(
          "\"schema\" must be an array of objects with name, type, gaps, keys and perhaps bounds"
              + (e.getCause() instanceof IllegalArgumentException cause
                  ? ": " + cause.getMessage()
                  : ""),
          e);
    }
  }

  private static Set<Map.Entry<String, JsonNode>> members(ObjectNode json, String name) {
    return json.has(name)
        ? field(json, name, JsonNode::isObject, "an object with a field for each column")
            .properties()
        : Set.of();
  }

  static JsonNode field(ObjectNode json, String name, Predicate<JsonNode> fits, String wanted) {
    require(fits.test(json.path(name)), name, wanted);
    return json.path(name);
  }

  private static boolean isValue(JsonNode node) {
    return node.isValueNode() && !node.isNull();
  }

  private static void require(boolean fits, String name, String wanted) {
    if (!fits) {
      throw new IllegalArgumentException("\"" + name + "\" must be " + wanted);
    }
  }

  private static ObjectNode object(String text) {
    try {
      if (MAPPER.readTree(text) instanceof ObjectNode object) {
        return object;
      }
    } catch (JsonProcessingException | NumberFormatException e) {
      throw new IllegalArgumentException("the query is not valid JSON, or repeats a field", e);
    }
    throw new IllegalArgumentException("a query must be a JSON object");
  }
}
