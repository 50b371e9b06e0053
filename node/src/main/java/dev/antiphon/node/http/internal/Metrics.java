package dev.antiphon.node.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.config.BuildInfo;
import dev.antiphon.node.http.Status;
import dev.antiphon.protocol.party.Traffic;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Info;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A party's Prometheus metrics. Each is a count of public events, and none depends on a cell. */
public final class Metrics {
  /** What one scrape reports, read once so that its figures agree. */
  private record Reading(Status status, Traffic traffic) {}

  final PrometheusRegistry registry = new PrometheusRegistry();

  private final Supplier<Status> status;
  private final Supplier<Traffic> traffic;
  private @Nullable Reading reading;

  /** Registers what every party has. */
  public Metrics(Supplier<Status> status, Supplier<Traffic> traffic, LongSupplier rejoins) {
    this.status = status;
    this.traffic = traffic;
    Info.builder()
        .name("antiphon_build_info")
        .help("The release that this process runs")
        .labelNames("version")
        .register(registry)
        .addLabelValues(BuildInfo.version());
    gauge(
        "healthy",
        "1 unless the store has failed, or the server keeps the user out",
        () -> now().problem() == null ? 1 : 0);
    gauge("parties_present", "Users, or the server, within reach", () -> now().present().size());
    gauge("parties_absent", "Users, or the server, out of reach", () -> now().absent().size());
    gauge("rounds", "Rounds released, or paid for", () -> now().rounds());
    gauge("open_rounds", "Rounds committed, or held, and not released", () -> now().openRounds());
    counter("rejoins", "Times that the party connected afresh", rejoins);
    count("packets_sent", "Packets sent", Traffic::packetsSent);
    count("packets_received", "Packets received", Traffic::packetsReceived);
    count("packets_resent", "Packets sent again", Traffic::resent);
    count("packets_forged", "Packets dropped as not authentic", Traffic::forged);
    count("packets_replayed", "Packets dropped as seen before", Traffic::replayed);
    count("packets_misaddressed", "Packets dropped as for no attempt here", Traffic::misaddressed);
    count("sent_bytes", "The size of the packets sent", Traffic::bytesSent);
    count("received_bytes", "The size of the packets received", Traffic::bytesReceived);
  }

  /** Adds the metric of a party that serves HTTPS. */
  public void addHttps(HttpsKey key) {
    gauge(
        "https_certificate_expiry_timestamp_seconds",
        "When the API's certificate expires, in seconds from 1970",
        () -> (double) key.term().end().getEpochSecond());
  }

  /** Adds the metrics that only a user has. */
  public void addUser(
      LongSupplier uncheckedAttempts, LongSupplier overruns, LongSupplier approvals) {
    gauge("approvals_waiting", "Queries that wait for the owner", approvals::getAsLong);
    counter(
        "unchecked_attempts", "Active attempts that ended before their checks", uncheckedAttempts);
    counter("clock_overruns", "Times that work outlasted the public clock", overruns);
    gauge("budget_epsilon", "The policy's budget", () -> budget(true));
    gauge("spent_epsilon", "What the ledger has charged", () -> budget(false));
    gauge(
        "gaussian_budget_epsilon",
        "The part for Gaussian queries",
        () -> gaussian(Status.Gaussian::epsilon));
    gauge(
        "gaussian_used_epsilon",
        "What their charges come to",
        () -> gaussian(Status.Gaussian::used));
  }

  /** Returns every metric in the text format. */
  public synchronized Reply scrape() {
    reading = new Reading(status.get(), traffic.get());
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      PrometheusTextFormatWriter.create().write(text, registry.scrape());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Reply(200, PrometheusTextFormatWriter.CONTENT_TYPE, text.toString(UTF_8));
  }

  void gauge(String name, String help, DoubleSupplier value) {
    GaugeWithCallback.builder()
        .name("antiphon_" + name)
        .help(help)
        .callback(callback -> callback.call(value.getAsDouble()))
        .register(registry);
  }

  private void counter(String name, String help, LongSupplier value) {
    CounterWithCallback.builder()
        .name("antiphon_" + name + "_total")
        .help(help)
        .callback(callback -> callback.call((double) value.getAsLong()))
        .register(registry);
  }

  private void count(String name, String help, ToLongFunction<Traffic> field) {
    counter(name, help, () -> field.applyAsLong(Objects.requireNonNull(reading).traffic()));
  }

  private Status now() {
    return Objects.requireNonNull(reading).status();
  }

  private double gaussian(Function<Status.Gaussian, BigDecimal> figure) {
    return Optional.ofNullable(now().budget())
        .map(Status.Budget::gaussian)
        .map(figure)
        .orElse(BigDecimal.ZERO)
        .doubleValue();
  }

  private double budget(boolean total) {
    Status.Budget budget = now().budget();
    return budget == null ? Double.NaN : (total ? budget.total() : budget.spent()).doubleValue();
  }
}
