package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.query.internal.json.SecretRows;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a query. Everything in it may be published.
 *
 * @param statistic sum, mean, count, histogram, vector, sql, fit, survival or noise
 * @param title what was asked, in words
 * @param estimates one for a sum, a mean or a count; one for each cell or column of a histogram or
 *     a vector, and for each coefficient of a model; none for a table
 * @param accuracy the expected error and the accounting
 * @param rows the rows of all the users who took part, or {@link #SECRET_ROWS}
 * @param users how many took part
 * @param collusion how many of them may pool what they see with the server
 * @param mechanism how the noise was made
 * @param epsilon what the release spent
 * @param guarantee the promise, in words
 * @param table the answer to SQL or survival curves, and otherwise null
 * @param notes what a reader should know, such as a group that may be empty
 * @param security what the colluding parties may do, under the guarantee
 * @param delta the delta that goes with epsilon if the noise is Gaussian, and otherwise null
 * @param mu likewise, its parameter of Gaussian differential privacy
 * @param fit the answer to a model, and otherwise null
 */
@JsonIgnoreProperties(value = "rho", allowGetters = true)
public record Result(
    String statistic,
    String title,
    List<Estimate> estimates,
    Accuracy accuracy,
    @JsonInclude(value = JsonInclude.Include.CUSTOM, valueFilter = SecretRows.class)
        @JsonDeserialize(using = SecretRows.class)
        long rows,
    int users,
    int collusion,
    Mechanism mechanism,
    Epsilon epsilon,
    String guarantee,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable ResultTable table,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<String> notes,
    @JsonSerialize(converter = EnumWords.class)
        @JsonFormat(with = JsonFormat.Feature.ACCEPT_CASE_INSENSITIVE_PROPERTIES)
        Security security,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Delta delta,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Mu mu,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable ModelFit fit) {
  /** Stands for the number of rows where people are protected. JSON then has no {@code rows}. */
  public static final long SECRET_ROWS = -1;

  /** Copies the lists, and takes a result that was stored with no mode as passive. */
  public Result {
    estimates = List.copyOf(estimates);
    notes = List.copyOf(notes);
    security = Objects.requireNonNullElse(security, Security.PASSIVE);
  }

  /** A result whose noise is not Gaussian. */
  public Result(
      String statistic,
      String title,
      List<Estimate> estimates,
      Accuracy accuracy,
      long rows,
      int users,
      int collusion,
      Mechanism mechanism,
      Epsilon epsilon,
      String guarantee,
      @Nullable ResultTable table,
      List<String> notes,
      Security security) {
    this(
        statistic, title, estimates, accuracy, rows, users, collusion, mechanism, epsilon,
        guarantee, table, notes, security, null, null, null);
  }

  /** A passive result with no table and no notes. */
  public Result(
      String statistic,
      String title,
      List<Estimate> estimates,
      Accuracy accuracy,
      long rows,
      int users,
      int collusion,
      Mechanism mechanism,
      Epsilon epsilon,
      String guarantee) {
    this(
        statistic,
        title,
        estimates,
        accuracy,
        rows,
        users,
        collusion,
        mechanism,
        epsilon,
        guarantee,
        null,
        List.of(),
        Security.PASSIVE);
  }

  /** Returns the parameter of zero-concentrated, and so Renyi, privacy if the noise is Gaussian. */
  @JsonProperty
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public @Nullable BigDecimal rho() {
    return mu == null ? null : mu.rho();
  }

  /**
   * Returns the estimate of a sum, a mean or a count.
   *
   * @throws IllegalStateException if there are several
   */
  public Estimate estimate() {
    if (estimates.size() != 1) {
      throw new IllegalStateException(
          table != null
              ? "the answer to SQL is in table()"
              : "a " + statistic + " has several estimates");
    }
    return estimates.get(0);
  }

  /** Returns the estimate with exactly this label, after a linear search. */
  public Estimate estimate(String label) {
    return estimates.stream()
        .filter(estimate -> estimate.label().equals(label))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no estimate is labelled " + label));
  }
}
