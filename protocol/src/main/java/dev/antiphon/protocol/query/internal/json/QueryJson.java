package dev.antiphon.protocol.query.internal.json;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.CoercionAction;
import com.fasterxml.jackson.databind.cfg.CoercionInputShape;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.type.LogicalType;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import org.jspecify.annotations.Nullable;

/** The strict JSON form of a query. */
public final class QueryJson {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
          .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
          .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
          .defaultPropertyInclusion(
              JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
          .withCoercionConfig(
              LogicalType.Textual,
              text ->
                  text.setCoercion(CoercionInputShape.Integer, CoercionAction.Fail)
                      .setCoercion(CoercionInputShape.Float, CoercionAction.Fail)
                      .setCoercion(CoercionInputShape.Boolean, CoercionAction.Fail))
          .build();

  private record Document(
      @JsonProperty(required = true) Statistic statistic,
      @JsonProperty(required = true) Epsilon epsilon,
      @Nullable Delta delta,
      @Nullable Mechanism mechanism,
      @Nullable String loss) {}

  private QueryJson() {}

  public static String write(Query query) {
    String loss = query.loss().name();
    try {
      Loss.parse(loss);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("a caller's own loss cannot be written as JSON", e);
    }
    try {
      return MAPPER.writeValueAsString(
          new Document(query.statistic(), query.epsilon(), query.delta(), query.mechanism(), loss));
    } catch (JsonProcessingException e) {
      throw new IllegalStateException(e);
    }
  }

  public static Query read(String json) {
    Document document = parse(json);
    Query.Builder query =
        Query.of(document.statistic).epsilon(document.epsilon).delta(document.delta);
    if (document.mechanism != null) {
      query.mechanism(document.mechanism);
    }
    if (document.loss != null) {
      query.loss(Loss.parse(document.loss));
    }
    return query.build();
  }

  private static Document parse(String json) {
    try {
      if (!(MAPPER.readTree(json) instanceof ObjectNode tree)) {
        throw new IllegalArgumentException("a query must be a JSON object");
      }
      JsonErrors.refuseNulls("query", tree);
      JsonNode mechanism = tree.path("mechanism");
      if (mechanism.isTextual()) {
        tree.putObject("mechanism").set("type", mechanism);
      }
      for (JsonNode item : tree.path("statistic").path("sums")) {
        if (item instanceof ObjectNode sum && !sum.has("type")) {
          sum.put("type", "sum");
        }
      }
      return MAPPER.treeToValue(tree, Document.class);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(JsonErrors.explain(e), e);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("the query holds a number that is out of range", e);
    }
  }
}
