package dev.antiphon.node.store.internal;

import java.nio.file.Path;

/** A party's file is locked, because that party is running. */
public final class FolderInUseException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  FolderInUseException(Path file, Exception cause) {
    super("another process is using this folder: " + file + " is locked", cause);
  }
}
