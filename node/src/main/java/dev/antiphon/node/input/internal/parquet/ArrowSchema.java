package dev.antiphon.node.input.internal.parquet;

import java.io.EOFException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Type;

/** What Arrow, and so pandas, Polars and R, record beside a Parquet file's own schema. */
final class ArrowSchema {
  private ArrowSchema() {}

  /** Returns the columns of durations and periods, which Parquet shows as bare whole numbers. */
  static Set<String> durations(Map<String, String> metadata) throws EOFException {
    Set<String> names = new HashSet<>();
    String encoded = metadata.get("ARROW:schema");
    if (encoded == null) {
      return names;
    }
    try {
      ByteBuffer bytes =
          ByteBuffer.wrap(Base64.getDecoder().decode(encoded)).order(ByteOrder.LITTLE_ENDIAN);
      // A length comes first, which newer writers put after a marker.
      bytes.position(bytes.getInt(0) == -1 ? 8 : 4);
      Schema schema = new Schema();
      Objects.requireNonNull(Message.getRootAsMessage(bytes).header(schema));
      for (int i = 0; i < schema.fieldsLength(); i++) {
        Field field = schema.fields(i);
        if (field.typeType() == Type.Duration || isPeriod(field)) {
          names.add(field.name());
        }
      }
      return names;
    } catch (RuntimeException damaged) {
      throw new EOFException();
    }
  }

  private static boolean isPeriod(Field field) {
    for (int i = 0; i < field.customMetadataLength(); i++) {
      if ("pandas.period".equals(field.customMetadata(i).value())) {
        return true;
      }
    }
    return false;
  }
}
