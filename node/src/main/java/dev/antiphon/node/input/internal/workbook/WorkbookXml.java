package dev.antiphon.node.input.internal.workbook;

import dev.antiphon.node.input.internal.cells.Cells;
import java.io.Closeable;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * A cursor over the elements of one part of a workbook, by local name. Bad XML is a ZipException.
 */
final class WorkbookXml implements Closeable {
  private static final Pattern ESCAPE = Pattern.compile("_x([0-9A-Fa-f]{4})_");

  private final WorkbookLimits.Part in;
  private final XMLStreamReader xml;
  private int depth;

  WorkbookXml(WorkbookLimits.Part in) throws IOException {
    this.in = in;
    XMLInputFactory factory = new com.fasterxml.aalto.stax.InputFactoryImpl();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(org.codehaus.stax2.XMLInputFactory2.P_LAZY_PARSING, false);
    try {
      xml = factory.createXMLStreamReader(in);
    } catch (XMLStreamException damaged) {
      throw new ZipException();
    }
  }

  /** Moves to the next start of an element, unless {@code parent} or the part ends first. */
  boolean nextIn(String parent) throws ZipException {
    try {
      while (xml.hasNext()) {
        in.startToken();
        int event = xml.next();
        if (event == XMLStreamConstants.START_ELEMENT) {
          in.checkElement(xml, ++depth);
          return true;
        } else if (event == XMLStreamConstants.END_ELEMENT) {
          depth--;
          if (is(parent)) {
            return false;
          }
        } else if (event == XMLStreamConstants.PROCESSING_INSTRUCTION) {
          in.checkName("", xml.getPITarget());
        }
      }
      return false;
    } catch (XMLStreamException damaged) {
      throw new ZipException();
    }
  }

  /** Moves to the next element of a name, unless {@code parent} or the part ends first. */
  boolean find(String name, String parent) throws ZipException {
    while (nextIn(parent)) {
      if (is(name)) {
        return true;
      }
    }
    return false;
  }

  boolean is(String name) {
    return xml.getLocalName().equals(name);
  }

  /** Returns an attribute in any namespace, or nothing if the element lacks it. */
  String attribute(String name) {
    for (int i = 0; i < xml.getAttributeCount(); i++) {
      if (xml.getAttributeLocalName(i).equals(name)) {
        return xml.getAttributeValue(i);
      }
    }
    return "";
  }

  boolean flag(String name) {
    return attribute(name).equals("1") || attribute(name).equals("true");
  }

  int whole(String name, int otherwise) throws ZipException {
    String text = attribute(name);
    return text.isEmpty() ? otherwise : parseWhole(text);
  }

  static int parseWhole(String text) throws ZipException {
    try {
      return Integer.parseUnsignedInt(text.strip()) & Integer.MAX_VALUE;
    } catch (NumberFormatException damaged) {
      throw new ZipException();
    }
  }

  String text() throws ZipException {
    try {
      depth--;
      return xml.getElementText();
    } catch (XMLStreamException damaged) {
      throw new ZipException();
    }
  }

  /** Reads the rest of an element of formatted text, without its guide to pronunciation. */
  String richText(String element) throws ZipException {
    StringBuilder all = new StringBuilder();
    while (nextIn(element)) {
      if (is("rPh")) {
        find("", "rPh");
      } else if (is("t") && all.length() <= Cells.MAX_CELL) {
        all.append(unescape(text()));
      }
    }
    return all.isEmpty() ? "" : all.toString();
  }

  /** A workbook writes a character that XML cannot hold as {@code _x000D_}. */
  static String unescape(String text) {
    return text.contains("_x")
        ? ESCAPE
            .matcher(text)
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16))))
        : text;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
