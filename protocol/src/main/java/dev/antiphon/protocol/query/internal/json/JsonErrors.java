package dev.antiphon.protocol.query.internal.json;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.exc.InvalidFormatException;
import com.fasterxml.jackson.databind.exc.InvalidTypeIdException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns Jackson's complaints about a query into one sentence that names the field. */
final class JsonErrors {
  private JsonErrors() {}

  static void refuseNulls(String name, JsonNode node) {
    if (node.isNull()) {
      throw new IllegalArgumentException("\"" + name + "\" may not hold null");
    } else if (node.isObject()) {
      node.forEachEntry(JsonErrors::refuseNulls);
    } else {
      node.forEach(element -> refuseNulls(name, element));
    }
  }

  static String explain(JsonProcessingException failure) {
    if (!(failure instanceof JsonMappingException e) || e.getPath().isEmpty()) {
      JsonLocation at = failure.getLocation();
      String what = failure.getOriginalMessage();
      return "the query is not valid JSON"
          + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr())
          + (what.startsWith("Duplicate field") ? ": a field is given twice" : "");
    }
    String field = "\"" + path(e) + "\"";
    if (e instanceof UnrecognizedPropertyException unknown) {
      return "there is no field " + field + choices(unknown.getKnownPropertyIds().stream());
    }
    if (e instanceof InvalidTypeIdException invalid) {
      JsonSubTypes types = invalid.getBaseType().getRawClass().getAnnotation(JsonSubTypes.class);
      if (types == null) {
        return field + " has the wrong \"type\"";
      }
      return field
          + (invalid.getTypeId() == null ? " needs a \"type\"" : " has an unknown \"type\"")
          + choices(Arrays.stream(types.value()).map(JsonSubTypes.Type::name));
    }
    if (e instanceof InvalidFormatException invalid && invalid.getTargetType().isEnum()) {
      return field + " is unknown" + choices(Stream.of(invalid.getTargetType().getEnumConstants()));
    }
    if (e.getCause() instanceof IllegalArgumentException cause) {
      return field + ": " + cause.getMessage();
    }
    return e.getOriginalMessage().startsWith("Missing required")
        ? field + " is missing"
        : field + " has the wrong kind of value";
  }

  private static String path(JsonMappingException e) {
    return e.getPath().stream()
        .map(step -> step.getIndex() < 0 ? "." + step.getFieldName() : "[" + step.getIndex() + "]")
        .collect(Collectors.joining())
        .substring(1);
  }

  private static String choices(Stream<?> names) {
    String list =
        names
            .map(name -> name instanceof Enum<?> ? name.toString().toLowerCase(Locale.ROOT) : name)
            .map(String::valueOf)
            .sorted()
            .collect(Collectors.joining(", "));
    return list.isEmpty() ? "" : "; expected one of " + list;
  }
}
