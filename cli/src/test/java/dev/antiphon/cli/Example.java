package dev.antiphon.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.commonmark.node.AbstractVisitor;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.HtmlBlock;
import org.commonmark.node.IndentedCodeBlock;
import org.commonmark.node.Node;
import org.commonmark.parser.IncludeSourceSpans;
import org.commonmark.parser.Parser;

/**
 * A block of code in the manual or in a command's help.
 *
 * @param mark the text of the HTML comment just above the block, or empty
 */
record Example(String page, int line, String language, String mark, String code) {
  static final Path ROOT = Path.of("..");

  private static final Pattern COMMENT = Pattern.compile("(?s)\\s*<!--(.*)-->\\s*");
  private static final String UNSEEN = "unseen:";

  /** Returns the README's examples, and then those of the other pages by name. */
  static List<Example> inManual() throws IOException {
    List<Path> pages = new ArrayList<>(List.of(ROOT.resolve("README.md")));
    try (Stream<Path> files = Files.walk(ROOT.resolve("docs"))) {
      files.filter(file -> file.toString().endsWith(".md")).sorted().forEach(pages::add);
    }
    List<Example> examples = new ArrayList<>();
    for (Path page : pages) {
      examples.addAll(in(page.getFileName().toString(), Files.readString(page)));
    }
    return examples;
  }

  /** Returns a page's blocks. A comment that starts with {@code unseen:} is a shell block too. */
  static List<Example> in(String page, String markdown) {
    List<Example> examples = new ArrayList<>();
    Parser.builder()
        .includeSourceSpans(IncludeSourceSpans.BLOCKS)
        .build()
        .parse(markdown)
        .accept(
            new AbstractVisitor() {
              @Override
              public void visit(FencedCodeBlock block) {
                add(block, block.getInfo(), block.getLiteral());
              }

              @Override
              public void visit(IndentedCodeBlock block) {
                add(block, "", block.getLiteral());
              }

              @Override
              public void visit(HtmlBlock block) {
                if (comment(block).startsWith(UNSEEN)) {
                  add(block, "sh", comment(block).substring(UNSEEN.length()));
                }
              }

              private void add(Node block, String language, String code) {
                String above = comment(block.getPrevious());
                int line = block.getSourceSpans().get(0).getLineIndex() + 1;
                examples.add(
                    new Example(page, line, language, above.startsWith(UNSEEN) ? "" : above, code));
              }
            });
    return examples;
  }

  /** Returns the commands in the footers of {@code --help}. */
  static List<Example> inHelp() {
    List<Example> examples = new ArrayList<>();
    for (String command :
        Stream.concat(Stream.of(""), Main.commandLine().getSubcommands().keySet().stream())
            .toList()) {
      String flags = (command + " --help").strip();
      String footer = Run.of(flags).text().split("(?m)^Examples?:\\R", 2)[1].split("\\R\\R")[0];
      List<String> lines = lines(footer);
      for (int i = 0; i < lines.size(); i++) {
        examples.add(new Example(flags, i + 1, "sh", "", lines.get(i)));
      }
    }
    return examples;
  }

  /** Returns a script's lines, with continued lines joined and spare spaces dropped. */
  static List<String> lines(String script) {
    return script
        .replaceAll("\\\\\\R", " ")
        .lines()
        .map(line -> line.strip().replaceAll(" +", " "))
        .toList();
  }

  String name() {
    return page + ":" + line;
  }

  private static String comment(Node node) {
    Matcher comment = COMMENT.matcher(node instanceof HtmlBlock html ? html.getLiteral() : "");
    return comment.matches() ? comment.group(1).strip() : "";
  }
}
