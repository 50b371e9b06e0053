package dev.antiphon.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Mechanism;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Streams one JSON object, on one line, without holding it in memory. */
public final class JsonReport {
  private final JsonGenerator json;

  /** Opens the object. */
  public JsonReport(PrintWriter out) throws IOException {
    json =
        JsonFactory.builder()
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
            .build()
            .createGenerator(out);
    json.writeStartObject();
  }

  /** Adds a string. */
  public JsonReport put(String name, String text) throws IOException {
    json.writeStringField(name, text);
    return this;
  }

  /** Adds a whole number. */
  public JsonReport put(String name, long number) throws IOException {
    json.writeNumberField(name, number);
    return this;
  }

  /** Adds a number, with no fraction if it is whole. */
  public JsonReport put(String name, double number) throws IOException {
    json.writeFieldName(name);
    number(number);
    return this;
  }

  /** Adds an exact epsilon. */
  public JsonReport put(String name, Epsilon epsilon) throws IOException {
    json.writeNumberField(name, epsilon.value());
    return this;
  }

  /** Adds the delta, mu and rho of Gaussian noise, and nothing for another kind. */
  public JsonReport gaussian(@Nullable Delta delta, @Nullable Mu mu) throws IOException {
    if (delta != null && mu != null) {
      json.writeNumberField("delta", delta.value());
      json.writeNumberField("mu", mu.value());
      json.writeNumberField("rho", mu.rho());
    }
    return this;
  }

  /** Adds an array of strings. */
  public JsonReport put(String name, List<String> texts) throws IOException {
    json.writeFieldName(name);
    json.writeArray(texts.toArray(String[]::new), 0, texts.size());
    return this;
  }

  /** Adds lists, maps and records. Only this loads Jackson's mapper. */
  JsonReport putAny(String name, Object value) throws IOException {
    json.writeFieldName(name);
    new JsonMapper().writeValue(json, value);
    return this;
  }

  /** Adds a mechanism's name, and its settings if it has any. */
  public JsonReport put(Mechanism mechanism) throws IOException {
    put("mechanism", mechanism.name());
    if (mechanism instanceof Mechanism.Rotated rotated) {
      put("epsilon0", Objects.requireNonNull(rotated.epsilon0()));
      put("rotation", rotated.rotation().name().toLowerCase(Locale.ROOT));
      put("calibration", rotated.calibration().name().toLowerCase(Locale.ROOT));
    }
    return this;
  }

  /** Adds the costs and the accounting. */
  public JsonReport put(Accuracy accuracy) throws IOException {
    return put("loss", accuracy.loss())
        .put("expectedCost", accuracy.expectedCost())
        .put("optimalCost", accuracy.optimalCost())
        .put("expectedError", accuracy.expectedError())
        .put("curatorError", accuracy.curatorError())
        .put("localError", accuracy.localError())
        .put("sensitivity", accuracy.sensitivity())
        .put("epsilonShares", accuracy.epsilonShares())
        .put("epsilonShare", accuracy.epsilonShare())
        .put("certifiedEpsilon", accuracy.certifiedEpsilon())
        .put("log2Delta", accuracy.log2Delta())
        .putAny("pure", accuracy.pure());
  }

  /** Adds an estimate's interval as an array of its two ends. */
  public JsonReport interval(String name, Estimate estimate) throws IOException {
    json.writeArrayFieldStart(name);
    number(estimate.low());
    number(estimate.high());
    json.writeEndArray();
    return this;
  }

  /** Opens an inner object, which {@link #end} closes. */
  public JsonReport begin(String name) throws IOException {
    json.writeObjectFieldStart(name);
    return this;
  }

  /** Closes the innermost object, and after the outermost ends the line. */
  public void end() throws IOException {
    json.writeEndObject();
    if (json.getOutputContext().inRoot()) {
      json.writeRaw('\n');
      json.close();
    }
  }

  private void number(double number) throws IOException {
    if (number == Math.rint(number) && Math.abs(number) < 0x1p53) {
      json.writeNumber((long) number);
    } else if (Math.abs(number) >= 1e7 && Math.abs(number) < 0x1p53) {
      // Java would write an everyday total such as 34380084.5 with an exponent.
      json.writeNumber(BigDecimal.valueOf(number));
    } else {
      json.writeNumber(number);
    }
  }
}
