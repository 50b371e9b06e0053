package dev.antiphon.node.http.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.antiphon.node.http.Submission;
import dev.antiphon.protocol.query.Query;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The body of {@code POST /v1/queries}, read strictly. */
public final class SubmissionJson {
  private static final List<String> FIELDS =
      List.of("id", "query", "collusion", "minUsers", "waitFor", "waitSeconds");
  private static final int WAIT_SECONDS = 60;

  private SubmissionJson() {}

  public static String write(Submission submission) {
    ObjectNode body = ApiJson.object().put("id", submission.id());
    body.putRawValue("query", new RawValue(submission.query().toJson()));
    submission.collusion().ifPresent(bound -> body.put("collusion", bound));
    return body.put("minUsers", submission.minUsers())
        .put("waitFor", submission.waitFor())
        .put("waitSeconds", submission.maxWait().plusNanos(999_999_999).toSeconds())
        .toString();
  }

  public static Submission read(String json) {
    if (!(ApiJson.read(json, JsonNode.class) instanceof ObjectNode body) || !body.has("query")) {
      throw new IllegalArgumentException("the body must be a JSON object with a query");
    }
    for (Map.Entry<String, JsonNode> field : body.properties()) {
      if (!FIELDS.contains(field.getKey())) {
        throw new IllegalArgumentException(
            "there is no field '" + field.getKey() + "'; they are " + String.join(", ", FIELDS));
      }
    }
    if (body.has("id") && !body.path("id").isTextual()) {
      throw new IllegalArgumentException("id must be a string");
    }
    Query query = Query.fromJson(body.path("query").toString());
    Submission submission =
        (body.has("id") ? Submission.of(body.path("id").asText(), query) : Submission.of(query))
            .withMinUsers(whole(body, "minUsers").orElse(2))
            .withWaitFor(
                whole(body, "waitFor").orElse(0),
                Duration.ofSeconds(whole(body, "waitSeconds").orElse(WAIT_SECONDS)));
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
