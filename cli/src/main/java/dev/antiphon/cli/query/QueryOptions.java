package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Query;

/** The flags of one kind of query, as a mixin. They are the same for a file and for a cluster. */
public interface QueryOptions {
  /**
   * Returns the query that the flags describe.
   *
   * @throws IllegalArgumentException with a sentence that names the flag at fault
   */
  Query query();
}
