package dev.antiphon.node.input.internal.workbook;

import dev.antiphon.node.input.internal.cells.FileErrors;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/**
 * What the sheets of an .xlsx workbook share: their names, the text, and the formats of numbers.
 */
final class Workbook implements Closeable {
  /** A sheet of cells, and the part that holds it. */
  record Tab(String name, boolean visible, String part) {}

  /** One part's reference to another. */
  record Relation(String id, String type, String part) {}

  private final ZipFile zip;
  private final FileErrors errors;
  private final Map<String, ZipEntry> parts = new LinkedHashMap<>();
  private final List<Tab> tabs = new ArrayList<>();
  private final List<String> strings = new ArrayList<>();
  private final NumberFormats formats = new NumberFormats();
  private boolean unevaluated;

  private Workbook(ZipFile zip, FileErrors errors) {
    this.errors = errors;
    this.zip = zip;
    zip.stream().forEach(part -> parts.put(key(part.getName()), part));
  }

  static Workbook open(Path file, FileErrors errors) throws IOException {
    Workbook workbook = new Workbook(new ZipFile(file.toFile()), errors);
    try {
      WorkbookLimits.check(workbook.zip, errors);
      workbook.readIndex();
      return workbook;
    } catch (IOException | RuntimeException e) {
      workbook.close();
      throw e;
    }
  }

  List<Tab> tabs() {
    return tabs;
  }

  NumberFormats formats() {
    return formats;
  }

  /** Whether a program that computes no formulas wrote it. */
  boolean isUnevaluated() {
    return unevaluated;
  }

  String string(int index) throws ZipException {
    if (index >= strings.size()) {
      throw new ZipException();
    }
    return strings.get(index);
  }

  WorkbookXml read(String part) throws IOException {
    return new WorkbookXml(new WorkbookLimits.Part(zip.getInputStream(entry(part)), errors));
  }

  List<Relation> relations(String part) throws IOException {
    String folder = part.substring(0, part.lastIndexOf('/') + 1);
    String list = folder + "_rels/" + part.substring(folder.length()) + ".rels";
    List<Relation> relations = new ArrayList<>();
    if (parts.containsKey(list)) {
      try (WorkbookXml xml = read(list)) {
        while (xml.find("Relationship", "")) {
          String target = xml.attribute("Target");
          String type = xml.attribute("Type");
          relations.add(
              new Relation(
                  xml.attribute("Id"),
                  type.substring(type.lastIndexOf('/') + 1),
                  key(target.startsWith("/") ? target : folder + target)));
        }
      }
    }
    return relations;
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }

  private void readIndex() throws IOException {
    String index =
        locate(relations(""), "officeDocument", "workbook.xml")
            .filter(part -> part.endsWith(".xml"))
            .orElse("");
    List<Relation> relations = relations(index);
    if (!index.isEmpty()) {
      readTabs(index, relations);
    }
    if (tabs.isEmpty()) {
      throw errors.inFile(
          "this zip archive is not an .xlsx workbook; unpack it, or save it as .xlsx or CSV");
    }
    for (String part : locate(relations, "styles", "styles.xml").stream().toList()) {
      try (WorkbookXml xml = read(part)) {
        formats.read(xml);
      }
    }
    for (String part : locate(relations, "sharedStrings", "sharedstrings.xml").stream().toList()) {
      if (entry(part).getSize() > WorkbookLimits.MAX_SHARED_TEXT) {
        throw WorkbookLimits.tooLarge(
            "the workbook's text", WorkbookLimits.MAX_SHARED_TEXT, errors);
      }
      try (WorkbookXml xml = read(part)) {
        while (xml.find("si", "")) {
          strings.add(xml.richText("si"));
        }
      }
    }
  }

  private void readTabs(String index, List<Relation> relations) throws IOException {
    try (WorkbookXml xml = read(index)) {
      while (xml.nextIn("")) {
        if (xml.is("sheet")) {
          String name = WorkbookXml.unescape(xml.attribute("name"));
          boolean visible = List.of("", "visible").contains(xml.attribute("state"));
          relations.stream()
              .filter(
                  one -> one.id().equals(xml.attribute("id")) && !one.type().equals("chartsheet"))
              .forEach(one -> tabs.add(new Tab(name, visible, one.part())));
        } else if (xml.is("workbookPr") && xml.flag("date1904")) {
          formats.countFrom1904();
        } else if (xml.is("calcPr")) {
          unevaluated = xml.flag("fullCalcOnLoad");
        }
      }
    }
  }

  /** Follows a relation, or takes the part with the usual name, since some writers leave it out. */
  private Optional<String> locate(List<Relation> relations, String type, String usualName) {
    return Stream.concat(
            relations.stream().filter(one -> one.type().equals(type)).map(Relation::part),
            parts.keySet().stream().filter(part -> part.endsWith(usualName)))
        .filter(parts::containsKey)
        .findFirst();
  }

  private ZipEntry entry(String part) throws ZipException {
    return Optional.ofNullable(parts.get(part)).orElseThrow(ZipException::new);
  }

  /** Returns the one form of a part's name, in which case and escaped spaces do not matter. */
  private static String key(String name) {
    Deque<String> path = new ArrayDeque<>();
    for (String segment : name.toLowerCase(Locale.ROOT).replace("%20", " ").split("[/\\\\]", -1)) {
      if (segment.equals("..")) {
        path.pollLast();
      } else if (!segment.isEmpty() && !segment.equals(".")) {
        path.add(segment);
      }
    }
    return String.join("/", path);
  }
}
