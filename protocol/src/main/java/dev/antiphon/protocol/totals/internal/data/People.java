package dev.antiphon.protocol.totals.internal.data;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.totals.internal.PackedLongs;
import dev.antiphon.protocol.totals.internal.StoredTable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Says whose each row is. Ids are compared in full, so two people are never taken for one. It keeps
 * them in two flat arrays: a map of a million strings takes several times as long.
 */
final class People {
  /** Before its letters, an id has its person's number and its length, in two chars each. */
  private static final int HEADER = 4;

  private final PackedLongs owners = new PackedLongs();

  /** 32 bits of an id's hash and where it starts in {@link #ids}, or 0. At most half are in use. */
  private long[] slots = new long[16];

  private char[] ids = new char[64];
  private int end = 1;
  private int count;

  /** Returns the place of the person column, which a statistic always has. */
  static int placeIn(List<Column> columns, String person) {
    return columns.stream()
        .map(column -> Column.fold(column.name()))
        .toList()
        .indexOf(Column.fold(person));
  }

  /** Takes the next row's folded id, or null if it has none. */
  void add(@Nullable String id) {
    owners.add(id == null ? StoredTable.NOBODY : numberOf(id));
  }

  void addAll(StoredTable table, int column) {
    for (long row = 0; row < table.rows(); row++) {
      add(table.column(column).folded(row));
    }
  }

  StoredTable sort(StoredTable table) {
    return table.sortedBy(owners, count);
  }

  private int numberOf(String id) {
    int hash = (int) ((id.hashCode() * 0x9e3779b97f4a7c15L) >>> 32);
    int slot = hash & (slots.length - 1);
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      if ((int) (slots[slot] >> 32) == hash && isAt((int) slots[slot], id)) {
        return intAt((int) slots[slot]);
      }
    }
    slots[slot] = ((long) hash << 32) | end;
    append(id);
    if (2 * count > slots.length) {
      grow();
    }
    return count - 1;
  }

  private boolean isAt(int start, String id) {
    boolean same = intAt(start + 2) == id.length();
    for (int i = 0; same && i < id.length(); i++) {
      same = ids[start + HEADER + i] == id.charAt(i);
    }
    return same;
  }

  private void append(String id) {
    int next = Math.addExact(end, HEADER + id.length());
    ids = next <= ids.length ? ids : Arrays.copyOf(ids, Math.max(next, next + next / 2));
    for (int value : new int[] {count++, id.length()}) {
      ids[end++] = (char) (value >>> 16);
      ids[end++] = (char) value;
    }
    id.getChars(0, id.length(), ids, end);
    end = next;
  }

  private int intAt(int place) {
    return (ids[place] << 16) | ids[place + 1];
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (long entry : old) {
      int slot = (int) (entry >> 32) & (slots.length - 1);
      while (entry != 0 && slots[slot] != 0) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] |= entry;
    }
  }
}
