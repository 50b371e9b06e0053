package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.query.TextForms;
import dev.antiphon.protocol.query.internal.IsoDates;
import java.time.LocalDate;
import java.util.List;

/**
 * The texts of a column, with their {@link Facet}s worked out when they are loaded. Entry 0 is
 * none.
 */
final class TextEntries {

  /** Its days from just before the year 0, or 0 if it is no date. */
  final PackedLongs days = new PackedLongs();

  /** Its microseconds from 0:00 on the day before that one, or 0 if it is no timestamp. */
  final PackedLongs times = new PackedLongs();

  final PackedLongs digests = new PackedLongs();

  final PackedLongs casedDigests = new PackedLongs();

  /** Where its folded text starts. If letter case changes it, that form follows. */
  private final PackedLongs starts = new PackedLongs();

  private final PackedLongs lengths = new PackedLongs();
  private final PackedLongs casedLengths = new PackedLongs();
  private final PackedLongs letters = new PackedLongs();

  TextEntries() {
    fields().forEach(field -> field.add(0));
  }

  long size() {
    return starts.size();
  }

  /** Returns the new entry's number. */
  long add(TextForms text) {
    LocalDate day = IsoDates.parse(text.folded());
    days.add(day == null ? 0 : day.toEpochDay() - Operation.FIRST_DAY + 1);
    Long time = IsoDates.microseconds(text.folded());
    times.add(day == null || time == null ? 0 : time - (day.toEpochDay() - 1) * IsoDates.DAY);
    String cased = text.cased().equals(text.folded()) ? "" : text.cased();
    long digest = TextDigest.of(text.folded());
    digests.add(digest);
    casedDigests.add(cased.isEmpty() ? digest : TextDigest.of(cased));
    starts.add(letters.size());
    lengths.add(text.folded().length());
    casedLengths.add(cased.length());
    (text.folded() + cased).chars().forEach(letters::add);
    return size() - 1;
  }

  /** Adds an entry of another column, and returns its number here. */
  long copy(TextEntries from, long entry) {
    List<PackedLongs> theirs = from.fields();
    List<PackedLongs> own = fields();
    for (int i = 0; i < own.size(); i++) {
      own.get(i).add(own.get(i) == starts ? letters.size() : theirs.get(i).get(entry));
    }
    for (long at = 0; at < from.lengths.get(entry) + from.casedLengths.get(entry); at++) {
      letters.add(from.letters.get(from.starts.get(entry) + at));
    }
    return size() - 1;
  }

  /** Returns where an entry's text starts among the letters, with no branch. */
  long start(long entry, boolean exactCase) {
    return starts.get(entry) + (lengths.get(entry) & hasCased(entry, exactCase));
  }

  long length(long entry, boolean exactCase) {
    return Masks.select(hasCased(entry, exactCase), casedLengths.get(entry), lengths.get(entry));
  }

  /** Returns a character plus one, or 0 beyond the end, with no branch. */
  long letter(long start, long length, int at) {
    long inside = Masks.less(at, length);
    return (letters.get(start + (at & inside)) + 1) & inside;
  }

  private long hasCased(long entry, boolean exactCase) {
    return exactCase ? Masks.less(0, casedLengths.get(entry)) : 0;
  }

  String folded(long entry) {
    char[] text = new char[(int) lengths.get(entry)];
    for (int at = 0; at < text.length; at++) {
      text[at] = (char) letters.get(starts.get(entry) + at);
    }
    return new String(text);
  }

  long bytes() {
    return days.bytes()
        + times.bytes()
        + digests.bytes()
        + casedDigests.bytes()
        + starts.bytes()
        + lengths.bytes()
        + casedLengths.bytes()
        + letters.bytes();
  }

  private List<PackedLongs> fields() {
    return List.of(days, times, digests, casedDigests, starts, lengths, casedLengths);
  }
}
