package dev.antiphon.cli.deploy;

import dev.antiphon.cli.MissingUsers;
import dev.antiphon.cli.ReleasePrinter;
import dev.antiphon.cli.Terminal;
import dev.antiphon.cli.query.Flags;
import dev.antiphon.cli.query.SqlOutput;
import dev.antiphon.node.RoundFailedException;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that every query of a running server shares, and the round that it asks for. */
final class RemoteRound {
  @Option(
      names = "--id",
      paramLabel = "ID",
      description =
          "Names the round. The same id returns the stored release and spends nothing. Default: a random one.")
  @Nullable String id;

  @Option(
      names = "--collusion",
      paramLabel = "T",
      description = "How many users may pool what they see with the server. Default: the roster's.")
  @Nullable Integer collusion;

  @Option(
      names = "--security",
      paramLabel = "MODE",
      description =
          "passive, or active to keep privacy from parties that cheat. Default: the roster's.")
  @Nullable String security;

  @Option(
      names = "--max-charges",
      paramLabel = "N",
      description =
          "How many times in all an active round may cost a user its epsilon, if it is tried again after reports have left. Default: 1.")
  int maxCharges = 1;

  @Option(
      names = "--wait-for",
      paramLabel = "N",
      description = "Start only when N users are present. Default: ask whoever is.")
  int waitFor;

  @Option(
      names = "--min-users",
      paramLabel = "N",
      description = "Fail rather than release the rows of fewer users. Default: 2.")
  int minUsers = 2;

  @Option(
      names = "--only",
      paramLabel = "NAME",
      split = ",",
      description = "Ask only these users. Default: all.")
  @Nullable List<String> only;

  @Option(
      names = "--purpose",
      paramLabel = "TEXT",
      description = "Why you ask, for the users' owners to read.")
  String purpose = "";

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description =
          "How long to wait for each of: the server, the users of --wait-for, holders who are away, and approval. Default: 60.")
  int timeout = 60;

  @Mixin ReleasePrinter printer = new ReleasePrinter();

  /** Whom the analyst has been told that the round waits for. */
  private List<String> approvers = List.of();

  void run(ClientCommand server, Query query) throws IOException {
    run(server, submission(name -> Submission.of(name, query)), false);
  }

  void run(ClientCommand server, SqlQuery query, SqlOutput output) throws IOException {
    Submission submission = submission(name -> Submission.ofSql(name, query));
    output.produce(
        printer,
        server.out(),
        rows -> server.client().explain(submission, rows),
        quiet -> run(server, submission, quiet));
  }

  private Release run(ClientCommand server, Submission submission, boolean quiet)
      throws IOException {
    ApiClient client = server.client();
    long start = System.nanoTime();
    Outcome outcome;
    try (FitProgress progress = new FitProgress(server.err())) {
      progress.watch(client, submission.id());
      outcome =
          client.query(
              submission, Duration.ofSeconds(timeout), waiting -> tell(waiting, server.err()));
    }
    String again = "; send it again with --id " + submission.id();
    if (outcome instanceof Outcome.Released released) {
      if (!quiet) {
        printer.print(
            released.release(), (double) (System.nanoTime() - start) / 1e9, true, server.out());
      }
      MissingUsers.warn(released.release(), server.err());
      return released.release();
    } else if (outcome instanceof Outcome.Waiting waiting) {
      throw new RoundFailedException(
          waiting.message()
              + again
              + (waiting.approvers().isEmpty() ? " when they are back" : " to go on waiting"));
    }
    Outcome.Failed failed = (Outcome.Failed) outcome;
    throw switch (failed.reason()) {
      case INVALID, CONFLICT -> new IllegalArgumentException(failed.message());
      case REFUSED -> new RoundFailedException(failed.message());
      default -> new RoundFailedException(failed.message() + again);
    };
  }

  private void tell(Outcome.Waiting waiting, PrintWriter err) {
    if (!waiting.approvers().isEmpty() && !waiting.approvers().equals(approvers)) {
      approvers = waiting.approvers();
      err.println(Terminal.oneLine("antiphon: " + waiting.message() + ", as " + waiting.id()));
    }
  }

  private Submission submission(Function<String, Submission> withId) {
    require(
        timeout >= 0 && timeout <= Submission.MAX_WAIT.toSeconds(),
        "--timeout must be from 0 to " + Submission.MAX_WAIT.toSeconds());
    require(waitFor >= 0, "--wait-for cannot be negative");
    require(minUsers >= 2, "--min-users must be at least 2");
    require(collusion == null || collusion >= 0, "--collusion cannot be negative");
    require(maxCharges >= 1, "--max-charges must be at least 1");
    Submission submission;
    try {
      submission = withId.apply(id == null ? UUID.randomUUID().toString() : id);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("--id: " + e.getMessage(), e);
    }
    submission =
        submission
            .withMaxCharges(maxCharges)
            .withMinUsers(minUsers)
            .withWaitFor(waitFor, Duration.ofSeconds(timeout));
    submission = submission.withPurpose(purpose);
    if (only != null) {
      require(
          only.stream().map(String::strip).distinct().count() >= 2,
          "--only must name at least 2 users");
      submission = submission.withOnly(only);
    }
    if (security != null) {
      submission = submission.withSecurity(Flags.choice("--security", security, Security.PASSIVE));
    }
    return collusion == null ? submission : submission.withCollusion(collusion);
  }

  private static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new IllegalArgumentException(complaint);
    }
  }
}
