package dev.antiphon.node.http.internal;

import com.fasterxml.jackson.databind.JsonNode;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A request that has been let in.
 *
 * @param analyst whose token it has, or "" for the folder's own, or for none
 * @param rest the path after the route's prefix
 * @param parameters its query string
 * @param body its body
 */
public record Call(String analyst, String rest, Map<String, List<String>> parameters, String body) {
  private static final int MAX_PAGE = 1000;

  /** Reads a request that a route matches. */
  public static Call of(String analyst, Route route, URI target, String body) {
    return new Call(
        analyst,
        target.getPath().substring(route.path().length()),
        new QueryStringDecoder(target).parameters(),
        body);
  }

  public Optional<String> parameter(String name) {
    return parameters.getOrDefault(name, List.of()).stream().findFirst();
  }

  /** Returns a parameter that is a whole number from 1 to {@code most}. */
  public long number(String name, long most, long otherwise) {
    String text = parameter(name).orElse(null);
    if (text == null) {
      return otherwise;
    }
    long number = text.matches("[0-9]{1,18}") ? Long.parseLong(text) : 0;
    if (number < 1 || number > most) {
      throw new IllegalArgumentException(
          name + " must be a whole number from 1" + (most == Long.MAX_VALUE ? "" : " to " + most));
    }
    return number;
  }

  /** Returns the size of the page that is asked for. */
  public int limit(int otherwise) {
    return (int) number("limit", MAX_PAGE, otherwise);
  }

  /** Returns the body, which must be a JSON object with exactly these fields. */
  public JsonNode object(String... fields) {
    return object(Set.of(), fields);
  }

  /** The same, and it may have the optional ones too. */
  public JsonNode object(Set<String> optional, String... fields) {
    JsonNode json = body.isBlank() ? ApiJson.object() : ApiJson.read(body, JsonNode.class);
    Set<String> found = new TreeSet<>();
    json.fieldNames().forEachRemaining(found::add);
    found.removeAll(optional);
    if (!found.equals(Set.of(fields))) {
      throw new IllegalArgumentException(
          "the body must be a JSON object with just "
              + Stream.concat(
                      Stream.of(fields), optional.stream().sorted().map(one -> "perhaps " + one))
                  .collect(Collectors.joining(" and ")));
    }
    return json;
  }

  /** Returns a field that must be a string. */
  public static String text(JsonNode object, String field) {
    if (!object.path(field).isTextual()) {
      throw new IllegalArgumentException(field + " must be a string");
    }
    return object.path(field).asText();
  }
}
