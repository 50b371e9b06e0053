package dev.antiphon.cli.deploy;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.ProgressBar;
import dev.antiphon.cli.Terminal;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.UnreachableException;
import java.io.PrintWriter;
import java.util.Timer;
import java.util.TimerTask;

/** Shows how far a server has come with a fit, by asking it beside the query. */
final class FitProgress implements AutoCloseable {
  private static final long PERIOD_MILLIS = 1000;

  private final ProgressBar bar;
  private final Timer timer = new Timer("antiphon-progress", true);

  FitProgress(PrintWriter err) {
    bar = ProgressBar.start(err, "Fitting");
  }

  /** Nothing shows for any other query, or where there is no terminal. */
  void watch(ApiClient client, String id) {
    if (Terminal.isInteractive()) {
      timer.schedule(
          new TimerTask() {
            @Override
            public void run() {
              show(client, id);
            }
          },
          PERIOD_MILLIS,
          PERIOD_MILLIS);
    }
  }

  private void show(ApiClient client, String id) {
    try {
      JsonNode progress =
          Replies.read(client.call("GET", "/v1/releases/" + id, "")).path("progress");
      if (progress.isNumber()) {
        bar.accept(progress.doubleValue());
      }
    } catch (IllegalArgumentException | UnreachableException | JsonProcessingException unknown) {
      // The query itself reports what is wrong.
    }
  }

  @Override
  public void close() {
    timer.cancel();
    bar.close();
  }
}
