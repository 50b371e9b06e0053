package dev.antiphon.protocol.query.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import dev.antiphon.protocol.query.Result;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Leaves a secret number of rows out of JSON, and reads its absence back as secret. */
public final class SecretRows extends JsonDeserializer<Long> {
  @Override
  public Long deserialize(JsonParser parser, DeserializationContext context) throws IOException {
    return parser.getLongValue();
  }

  @Override
  public Long getAbsentValue(DeserializationContext context) {
    return Result.SECRET_ROWS;
  }

  /** Jackson leaves out the values that its filter equals. */
  @Override
  public boolean equals(@Nullable Object value) {
    return value instanceof Long rows && rows == Result.SECRET_ROWS;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(Result.SECRET_ROWS);
  }
}
