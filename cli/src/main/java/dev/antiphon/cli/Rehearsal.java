package dev.antiphon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.Writer;
import java.util.List;

/**
 * Runs the everyday commands on made-up rows. The start script saves the classes that this loads,
 * so that later starts can map them. It opens no socket and writes no file.
 */
final class Rehearsal {
  private static final List<String> COMMANDS =
      List.of(
          "--help",
          "plan --sensitivity 1 --epsilon 1",
          "sum - --column v --min 0 --max 10 --epsilon 1 --users 3",
          "mean - --column v --min 0 --max 10 --epsilon 1 --users 2 --json",
          "histogram - --column kind --categories a,b --epsilon 1 --users 2");

  private Rehearsal() {}

  public static void main(String[] args) {

    int worst = 0;
    for (String command : COMMANDS) {
      System.setIn(new ByteArrayInputStream("kind,v\na,1\nb,2.5\nc,3\n".getBytes(UTF_8)));
      worst =
          Math.max(worst, Main.run(Writer.nullWriter(), Writer.nullWriter(), command.split(" ")));
    }
    System.exit(worst);
  }
}
