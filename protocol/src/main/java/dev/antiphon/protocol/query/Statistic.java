package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.List;

/**
 * What is asked of the rows. Everything in a statistic is public: bounds and categories must be
 * chosen without looking at the data.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Sum.class, name = "sum"),
  @JsonSubTypes.Type(value = Mean.class, name = "mean"),
  @JsonSubTypes.Type(value = Count.class, name = "count"),
  @JsonSubTypes.Type(value = CategoryHistogram.class, name = "categories"),
  @JsonSubTypes.Type(value = BinHistogram.class, name = "bins"),
  @JsonSubTypes.Type(value = BoundedVector.class, name = "vector"),
  @JsonSubTypes.Type(value = L1Vector.class, name = "l1-vector"),
  @JsonSubTypes.Type(value = L2Vector.class, name = "l2-vector"),
  @JsonSubTypes.Type(value = Select.class, name = "select"),
  @JsonSubTypes.Type(value = Model.class, name = "model"),
  @JsonSubTypes.Type(value = Survival.class, name = "survival"),
  @JsonSubTypes.Type(value = NoiseSamples.class, name = "noise")
})
public sealed interface Statistic
    permits Sum,
        Mean,
        Count,
        Histogram,
        BoundedVector,
        ClippedVector,
        Select,
        Formulated,
        NoiseSamples {
  /** The most coordinates that a statistic may have. */
  int MAX_DIMENSION = 1 << 21;

  /**
   * Returns the columns that it reads, in the order in which a {@link Row} must show them. A number
   * column accepts gaps exactly when the statistic says what to do with one; a text column always
   * does.
   */
  List<Column> columns();

  /** Returns how many numbers each user reports. */
  int dimension();

  /** Returns the number of equal shares into which epsilon is divided. */
  default int epsilonShares() {
    return 1;
  }

  /** Returns what is protected. */
  default PrivacyUnit unit() {
    return PrivacyUnit.ROW;
  }

  /** Returns a total of no rows. */
  Tally newTally();
}
