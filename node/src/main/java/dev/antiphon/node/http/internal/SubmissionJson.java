package dev.antiphon.node.http.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.query.Query;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** The body of {@code POST /v1/queries}, read strictly. */
public final class SubmissionJson {
  private static final List<String> FIELDS =
      List.of(
          "id",
          "query",
          "collusion",
          "security",
          "maxCharges",
          "minUsers",
          "waitFor",
          "waitSeconds",
          "only",
          "purpose");
  private static final int WAIT_SECONDS = 60;

  private static final String GROUP_ROWS = "groupRows";

  /** A submission that is only to be explained, for a group of so many rows. */
  public record Explain(Submission submission, long groupRows) {}

  private SubmissionJson() {}

  public static String write(Submission submission) {
    ObjectNode body = ApiJson.object().put("id", submission.id());
    body.putRawValue(
        "query",
        new RawValue(
            submission.sql().map(SqlQuery::toJson).orElseGet(() -> submission.query().toJson())));
    submission.collusion().ifPresent(bound -> body.put("collusion", bound));
    submission.security().ifPresent(mode -> body.put("security", EnumWords.of(mode)));
    if (submission.maxCharges() > 1) {
      body.put("maxCharges", submission.maxCharges());
    }
    if (!submission.only().isEmpty()) {
      submission.only().forEach(body.putArray("only")::add);
    }
    if (!submission.purpose().isEmpty()) {
      body.put("purpose", submission.purpose());
    }
    return body.put("minUsers", submission.minUsers())
        .put("waitFor", submission.waitFor())
        .put("waitSeconds", submission.maxWait().plusNanos(999_999_999).toSeconds())
        .toString();
  }

  /** Writes the body of {@code POST /v1/explain}, which may have one more field. */
  public static String write(Submission submission, long groupRows) {
    return ApiJson.read(write(submission), ObjectNode.class).put(GROUP_ROWS, groupRows).toString();
  }

  /** Reads the body of {@code POST /v1/explain}. */
  public static Explain readExplain(String json) {
    ObjectNode body = object(json);
    int rows = whole(body, GROUP_ROWS).orElse(1000);
    return new Explain(read(body.without(GROUP_ROWS)), rows);
  }

  public static Submission read(String json) {
    return read(object(json));
  }

  private static ObjectNode object(String json) {
    if (!(ApiJson.read(json, JsonNode.class) instanceof ObjectNode body) || !body.has("query")) {
      throw new IllegalArgumentException("the body must be a JSON object with a query");
    }
    return body;
  }

  private static Submission read(ObjectNode body) {
    for (Map.Entry<String, JsonNode> field : body.properties()) {
      if (!FIELDS.contains(field.getKey())) {
        throw new IllegalArgumentException(
            "there is no field '" + field.getKey() + "'; they are " + String.join(", ", FIELDS));
      }
    }
    if (body.has("id") && !body.path("id").isTextual()) {
      throw new IllegalArgumentException("id must be a string");
    }
    String query = body.path("query").toString();
    String id = body.has("id") ? body.path("id").asText() : UUID.randomUUID().toString();
    Submission submission =
        (Stream.of("sql", "formula", "survival").anyMatch(body.path("query")::has)
                ? Submission.ofSql(id, SqlQuery.fromJson(query))
                : Submission.of(id, Query.fromJson(query)))
            .withMinUsers(whole(body, "minUsers").orElse(2))
            .withMaxCharges(whole(body, "maxCharges").orElse(1))
            .withWaitFor(
                whole(body, "waitFor").orElse(0),
                Duration.ofSeconds(whole(body, "waitSeconds").orElse(WAIT_SECONDS)));
    if (body.has("security")) {
      submission =
          submission.withSecurity(
              EnumWords.parse(Security.class, "security", body.path("security").asText()));
    }
    if (body.has("only")) {
      JsonNode only = body.path("only");
      if (!only.isArray() || !only.valueStream().allMatch(JsonNode::isTextual)) {
        throw new IllegalArgumentException("only must be a list of users' names");
      }
      submission = submission.withOnly(only.valueStream().map(JsonNode::asText).toList());
    }
    if (body.has("purpose")) {
      submission = submission.withPurpose(Call.text(body, "purpose"));
    }
    return whole(body, "collusion").map(submission::withCollusion).orElse(submission);
  }

  private static Optional<Integer> whole(ObjectNode body, String field) {
    JsonNode value = body.get(field);
    if (value != null && !value.isInt()) {
      throw new IllegalArgumentException(field + " must be a whole number");
    }
    return Optional.ofNullable(value).map(JsonNode::intValue);
  }
}
