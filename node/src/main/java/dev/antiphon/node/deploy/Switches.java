package dev.antiphon.node.deploy;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.JsonFile;
import dev.antiphon.node.store.internal.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The rosters that a party has left for good, and the last step that its owner has accepted.
 *
 * <p>A switch happens at the moment when the roster's file is replaced. This is written afterwards,
 * so it is always read {@link #under} that file's fingerprint.
 *
 * @param retired the fingerprints of those rosters
 * @param from the fingerprint of the roster that the step leaves
 * @param to that of the roster to which it leads
 * @param roster the text of that one, until the step is taken
 */
record Switches(
    @JsonSetter(nulls = Nulls.FAIL) List<String> retired,
    @JsonSetter(nulls = Nulls.FAIL) String from,
    @JsonSetter(nulls = Nulls.FAIL) String to,
    @JsonSetter(nulls = Nulls.FAIL) String roster) {

  static Switches read(FolderLayout layout) {
    Path file = layout.switches();
    return Files.exists(file)
        ? JsonFile.parse(file, Disk.read(file), Switches.class, "list of switches", read -> read)
        : new Switches(List.of(), "", "", "");
  }

  void write(FolderLayout layout) {
    Disk.replacePublic(layout.switches(), JsonFile.format(this));
  }

  /** Returns how things stand if this roster is in force. */
  Switches under(String current) {
    return current.equals(to) && !roster.isEmpty()
        ? new Switches(Stream.concat(retired.stream(), Stream.of(from)).toList(), to, to, "")
        : this;
  }

  /** Returns them with another step in place of the last. A step to the same roster is none. */
  Switches accepting(String current, RosterFile next) {
    String target = next.fingerprint();
    return new Switches(retired, current, target, target.equals(current) ? "" : next.toJson());
  }

  /** Returns the fingerprint of the roster that is accepted to follow this one. */
  Optional<String> after(String current) {
    return current.equals(from) && !roster.isEmpty() ? Optional.of(to) : Optional.empty();
  }

  /** Returns whether the owner's own acceptances have led from one roster to another. */
  boolean lead(String earlier, String current) {
    return retired.contains(earlier) && current.equals(from);
  }
}
