package dev.antiphon.protocol.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.protocol.plan.internal.NoiseShape;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.plan.internal.ShapedQuery;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class QueryJsonTest {
  private static final String SUM =
      "'statistic': {'type': 'sum', 'column': 'v', 'bounds': {'min': 0, 'max': 10}}";

  static Stream<Query> queries() {
    Bounds bounds = new Bounds(new BigDecimal("-0.12345678901234567890123"), BigDecimal.TEN);
    Epsilon epsilon = Epsilon.of("0.123456789012345678901234567891");
    return Stream.of(
            Query.sum("income", bounds),
            Query.sum("income", bounds, Missing.fill(bounds.min())).loss(Loss.power(1.5)),
            Query.sum("income", bounds, Missing.fill(3)).mechanism(Mechanism.divisible()),
            Query.mean("âge \"x\"", bounds, Missing.skip()).mechanism(Mechanism.rotated()),
            Query.count("sex", "f")
                .mechanism(Mechanism.rotated(Epsilon.of(0.1), Rotation.HELMERT, Calibration.PAPER)),
            Query.histogram("race", List.of("a", "b")),
            Query.histogram("age", 0, 0.5, 100),
            Query.vector(new Sum("a", bounds), new Sum("b", Bounds.of(0, 1e20), Missing.skip())),
            Query.l1Vector(ColumnNames.of(List.of("a", "b")), 2.5),
            Query.l1Vector(ColumnNames.numbered("x", 1, 1_000_000), 1),
            Query.noise(100, 0.1))
        .map(query -> query.epsilon(epsilon).build());
  }

  @ParameterizedTest
  @MethodSource("queries")
  void aQuerySurvivesJson(Query query) {
    assertThat(Query.fromJson(query.toJson())).isEqualTo(query);
  }

  @ParameterizedTest
  @MethodSource("queries")
  void aShapedQuerySurvivesPlainJsonAndCborInAFewBytes(Query query) throws IOException {
    ShapedQuery shaped = shaped(query);
    for (ObjectMapper mapper : List.of(new ObjectMapper(), new CBORMapper())) {
      byte[] bytes = mapper.writeValueAsBytes(shaped);
      ShapedQuery read = mapper.readValue(bytes, ShapedQuery.class);
      assertThat(read).isEqualTo(shaped);
      assertThat(mapper.writeValueAsBytes(read)).isEqualTo(bytes).hasSizeLessThan(400);
    }
  }

  @Test
  void aResultSurvivesPlainJsonAndCbor() throws IOException {
    Query query =
        Query.histogram("a", 0, 1).epsilon(Epsilon.of(1)).mechanism(Mechanism.rotated()).build();
    PlannedQuery planned = PlannedQuery.of(query, 3, 1);
    Result result =
        planned.result(
            new long[] {30, 12}, 7, planned.errors().accuracy(query.loss(), 7), Security.PASSIVE);
    for (ObjectMapper mapper : List.of(new ObjectMapper(), new CBORMapper())) {
      assertThat(mapper.readValue(mapper.writeValueAsBytes(result), Result.class))
          .isEqualTo(result);
    }
  }

  @Test
  void theWrittenFormIsStable() {
    Query query =
        Query.sum("v", Bounds.of(0, 5e5))
            .epsilon(Epsilon.of(1))
            .mechanism(Mechanism.rotated())
            .build();
    assertThat(query.toJson().replace('"', '\''))
        .isEqualTo(
            "{'statistic':{'type':'sum','column':'v','bounds':{'min':0,'max':500000},"
                + "'missing':'refuse'},'epsilon':1,'mechanism':{'type':'rotated','epsilon0':0.99,"
                + "'rotation':'haar','calibration':'tight'},'loss':'squared'}");
  }

  @Test
  void equalQueriesHaveEqualBytesHoweverTheyWereSpelt() {
    Query spelt =
        read(
            "{'epsilon': 1.0, 'mechanism': 'ring', 'statistic':"
                + " {'bounds': {'max': 1e1, 'min': -0.00}, 'column': 'v', 'type': 'sum'}}");
    assertThat(spelt.toJson()).isEqualTo(read("{" + SUM + ", 'epsilon': 1}").toJson());
    assertThat(ColumnNames.of(IntStream.range(7, 107).mapToObj(i -> "x0y" + i).toList()))
        .isEqualTo(ColumnNames.numbered("x0y", 7, 100));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                                           | must be a JSON object
          [1]                                          | must be a JSON object
          {SUM, 'epsilon': 1                           | not valid JSON at line 1
          {SUM, 'epsilon': 1} {}                       | not valid JSON
          {SUM, 'epsilon': 1, 'epsilon': 2}            | a field is given twice
          {SUM}                                        | 'epsilon' is missing
          {SUM, 'epsilon': null}                       | 'epsilon' may not hold null
          {SUM, 'epsilon': '1'}                        | 'epsilon' has the wrong kind
          {SUM, 'epsilon': 0}                          | from 0.0001 to 30
          {SUM, 'epsilon': 1e999999999}                | from 0.0001 to 30
          {SUM, 'epsilon': 1e99999999999}              | out of range
          {SUM, 'epsilon': 1, 'seed': 4}               | no field 'seed'; expected one of delta, epsilon,
          {SUM, 'epsilon': 1, 'loss': 'cubic'}         | squared, absolute or power:P
          {SUM, 'epsilon': 1, 'loss': 2}               | 'loss' has the wrong kind
          {SUM, 'epsilon': 1, 'mechanism': 'gauss'}    | expected one of divisible, ring, rotated
          {SUM, 'epsilon': 1, 'mechanism': {'type': 'ring', 'epsilon0': 1}} | no field 'mechanism.epsilon0'
          {SUM, 'epsilon': 1, 'mechanism': {'type': 'rotated', 'rotation': 'x'}} | one of haar, helmert
          {'epsilon': 1, 'statistic': {'column': 'v'}} | 'statistic' needs a 'type'
          {'epsilon': 1, 'statistic': {'type': 'sum', 'column': 'v'}} | 'statistic.bounds' is missing
          {'epsilon': 1, 'statistic': {'type': 'count', 'column': 'v', 'value': 1}} | 'statistic.value' has the wrong kind
          {'epsilon': 1, 'statistic': {'type': 'bins', 'column': 'v', 'edges': [1, null]}} | 'edges' may not hold null
          {'epsilon': 1, 'statistic': {'type': 'bins', 'column': 'v', 'edges': [1, '2']}} | 'statistic.edges[1]' has the wrong kind
          {'epsilon': 1, 'statistic': {'type': 'bins', 'column': 'v', 'edges': [1, 2], 'missing': 'drop'}} | expected skip or a number
          {'epsilon': 1, 'statistic': {'type': 'sum', 'column': 'v', 'bounds': {'min': 1, 'max': 1}}} | 'statistic.bounds': max (1) must be above
          {'epsilon': 1, 'statistic': {'type': 'sum', 'column': 'v', 'bounds': {'min': 1e-999999999, 'max': 1}}} | at most 50 decimal places
          {'epsilon': 1, 'statistic': {'type': 'l1-vector', 'names': [1], 'bound': 1}} | an array of column names
          """)
  void badJsonGetsOneSentenceThatNamesTheCause(String json, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(json.replace("SUM", SUM)))
        .withMessageContaining(cause.replace('\'', '"'))
        .withMessageNotContaining("dev.antiphon")
        .withMessageNotContaining("\n");
  }

  @Test
  void aCallersOwnLossMakesAShapedQueryButNoJson() {
    Query.Builder sum = Query.sum("v", Bounds.of(0, 1)).epsilon(Epsilon.of(3));
    Query own = sum.loss(error -> Math.abs(error)).build();
    assertThat(shaped(own))
        .isEqualTo(shaped(sum.loss(Loss.absolute()).build()))
        .isNotEqualTo(shaped(sum.loss(Loss.squared()).build()));
    assertThatIllegalArgumentException().isThrownBy(own::toJson).withMessageContaining("own loss");
  }

  private static Query read(String json) {
    return Query.fromJson(json.replace('\'', '"'));
  }

  @Test
  void theSumsOfAVectorNeedNoType() {
    String json =
        "{\"statistic\": {\"type\": \"vector\", \"sums\": [{%s\"column\": \"a\", \"bounds\": {\"min\": 0, \"max\": 1}}]}, \"epsilon\": 1}";
    Query vector = Query.vector(new Sum("a", Bounds.of(0, 1))).epsilon(Epsilon.of(1)).build();
    assertThat(Query.fromJson(json.formatted(""))).isEqualTo(vector);
    assertThat(Query.fromJson(json.formatted("\"type\": \"sum\", "))).isEqualTo(vector);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Query.fromJson(json.formatted("\"type\": \"mean\", ")))
        .withMessageContaining("statistic.sums[0]");
  }

  private static ShapedQuery shaped(Query query) {
    return new NoiseShape(query, StatisticCompiler.compile(query.statistic())).shaped();
  }
}
