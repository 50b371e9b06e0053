package dev.antiphon.node.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The API's description, to hold real routes and answers against. */
record OpenApi(JsonNode document) {
  record Operation(String method, String path, JsonNode details) {
    boolean takes(String scheme) {
      return details.path("security").valueStream().anyMatch(one -> one.has(scheme));
    }

    @Override
    public String toString() {
      return method + " " + path;
    }
  }

  List<Operation> operations(String party) {
    List<Operation> all = new ArrayList<>();
    for (var path : document.path("paths").properties()) {
      for (var method : path.getValue().properties()) {
        if (method.getValue().path("tags").valueStream().anyMatch(t -> t.asText().equals(party))) {
          String name = method.getKey().toUpperCase(Locale.ROOT);
          all.add(new Operation(name, path.getKey(), method.getValue()));
        }
      }
    }
    return all;
  }

  /** Unlike a validator, it also fails on a field that the document does not mention. */
  void check(String method, String target, int code, JsonNode reply) {
    String path = target.replaceFirst("\\?.*", "").replaceFirst("(/v1/releases/).+", "$1{id}");
    JsonNode responses =
        document.path("paths").path(path).path(method.toLowerCase(Locale.ROOT)).path("responses");
    JsonNode response =
        responses.path(code >= 400 && !responses.has("" + code) ? "default" : "" + code);
    JsonNode schema = resolve(response).at("/content/application~1json/schema");
    assertThat(schema.isObject()).as("%s %s may answer %s", method, path, code).isTrue();
    check(path, schema, reply);
  }

  private void check(String where, JsonNode reference, JsonNode value) {
    JsonNode schema = resolve(reference);
    String type =
        value.isTextual() ? "string" : value.getNodeType().name().toLowerCase(Locale.ROOT);
    assertThat(schema.path("type").toString())
        .as("the type of %s", where)
        .containsAnyOf(type, value.isIntegralNumber() ? "integer" : type);
    if (schema.has("enum")) {
      assertThat(schema.path("enum")).as(where).contains(value);
    }
    for (JsonNode field : schema.path("required")) {
      assertThat(value.has(field.asText())).as("%s has %s", where, field).isTrue();
    }
    if (value.isArray()) {
      value.forEach(item -> check(where + "[]", schema.path("items"), item));
    } else if (schema.has("properties")) {
      value.forEachEntry(
          (name, field) -> check(where + "." + name, schema.path("properties").path(name), field));
    }
  }

  private JsonNode resolve(JsonNode node) {
    return node.has("$ref") ? document.at(node.path("$ref").asText().substring(1)) : node;
  }
}
