package dev.antiphon.node.config;

import dev.antiphon.node.config.internal.ColumnSettings;
import dev.antiphon.protocol.query.schema.Schema;
import java.nio.file.Path;

/** A file in which an analyst declares columns, in the form that a policy has them. */
public final class SchemaFile {
  private SchemaFile() {}

  /** Reads one, in HOCON or JSON. An error names the file, the line and the key. */
  public static Schema read(Path file) {
    return ColumnSettings.readFile(file);
  }
}
