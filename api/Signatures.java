import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Collections;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Copies the classes of a jar that are API, without their code or their hidden members. */
final class Signatures extends ClassVisitor {
  // The same classes always give the same bytes.
  private static final LocalDateTime FIXED_TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

  private Signatures(ClassWriter writer) {
    super(Opcodes.ASM9, writer);
  }

  /** Takes the jar to read and the jar to write. */
  public static void main(String[] args) throws IOException {
    try (ZipFile in = new ZipFile(args[0]);
        ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(Path.of(args[1])))) {
      SortedMap<String, ClassReader> classes = new TreeMap<>();
      for (ZipEntry entry : Collections.list(in.entries())) {
        if (entry.getName().endsWith(".class")) {
          ClassReader type = new ClassReader(in.getInputStream(entry));
          classes.put(type.getClassName(), type);
        }
      }
      for (ClassReader type : classes.values()) {
        if (isApi(type.getClassName(), classes)) {
          ClassWriter writer = new ClassWriter(0);
          type.accept(new Signatures(writer), ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
          ZipEntry entry = new ZipEntry(type.getClassName() + ".class");
          entry.setTimeLocal(FIXED_TIME);
          out.putNextEntry(entry);
          out.write(writer.toByteArray());
        }
      }
    }
  }

  /** A member of an interface is marked public even if no program can name the interface. */
  private static boolean isApi(String name, Map<String, ClassReader> classes) {
    int nested = name.lastIndexOf('$');
    return !name.contains("/internal/")
        && visible(classes.get(name).getAccess())
        && (nested < 0 || isApi(name.substring(0, nested), classes));
  }

  @Override
  public FieldVisitor visitField(
      int access, String name, String descriptor, String signature, Object value) {
    return visible(access) ? super.visitField(access, name, descriptor, signature, value) : null;
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] thrown) {
    return visible(access) ? super.visitMethod(access, name, descriptor, signature, thrown) : null;
  }

  private static boolean visible(int access) {
    return (access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)) != 0;
  }
}
