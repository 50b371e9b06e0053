package dev.antiphon.protocol.totals.internal;

import java.io.IOException;
import java.io.InputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Loads the project anew, so that the code of {@code totals} reports every method that it enters,
 * which way it goes at every branch, and the length of every array that it makes.
 */
public final class TracedClasses extends ClassLoader {
  private static final String OWN = TracedClasses.class.getName().replace('.', '/');
  private static long digest;

  private final String planted;
  private int places;

  /**
   * {@code planted} names a method of {@link Masks} that its twin in {@link ShortCuts} replaces.
   */
  TracedClasses(String planted) {
    super(TracedClasses.class.getClassLoader());
    this.planted = planted;
  }

  public static void note(int place) {
    digest = (digest + place) * 0x9e3779b97f4a7c15L;
    digest ^= digest >>> 29;
  }

  /** Returns a digest of the path that a task takes. */
  static long path(Runnable task) {
    digest = 0;
    task.run();
    return digest;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (!name.startsWith("dev.antiphon.") || name.equals(TracedClasses.class.getName())) {
      return super.loadClass(name, resolve);
    }
    Class<?> known = findLoadedClass(name);
    if (known != null) {
      return known;
    }
    try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
      byte[] code = name.contains(".totals.") ? traced(in.readAllBytes()) : in.readAllBytes();
      return defineClass(name, code, 0, code.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  private byte[] traced(byte[] code) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    new ClassReader(code)
        .accept(
            new ClassVisitor(Opcodes.ASM9, writer) {
              @Override
              public MethodVisitor visitMethod(
                  int access, String name, String type, String generic, String[] thrown) {
                return new Tracer(super.visitMethod(access, name, type, generic, thrown));
              }
            },
            0);
    return writer.toByteArray();
  }

  private final class Tracer extends MethodVisitor {
    Tracer(MethodVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public void visitCode() {
      super.visitCode();
      notePlace();
    }

    /** A branch that is taken leaves this note out. */
    @Override
    public void visitJumpInsn(int opcode, Label target) {
      if (opcode == Opcodes.GOTO) {
        notePlace();
        super.visitJumpInsn(opcode, target);
      } else {
        super.visitJumpInsn(opcode, target);
        notePlace();
      }
    }

    @Override
    public void visitTableSwitchInsn(int least, int most, Label otherwise, Label... labels) {
      noteTop();
      super.visitTableSwitchInsn(least, most, otherwise, labels);
    }

    @Override
    public void visitLookupSwitchInsn(Label otherwise, int[] keys, Label[] labels) {
      noteTop();
      super.visitLookupSwitchInsn(otherwise, keys, labels);
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
      if (opcode == Opcodes.NEWARRAY) {
        noteTop();
      }
      super.visitIntInsn(opcode, operand);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String type, boolean isInterface) {
      boolean replaced = owner.endsWith("/Masks") && name.equals(planted);
      super.visitMethodInsn(
          opcode, replaced ? owner.replace("Masks", "ShortCuts") : owner, name, type, isInterface);
    }

    private void notePlace() {
      super.visitLdcInsn(++places);
      super.visitMethodInsn(Opcodes.INVOKESTATIC, OWN, "note", "(I)V", false);
    }

    private void noteTop() {
      super.visitInsn(Opcodes.DUP);
      super.visitMethodInsn(Opcodes.INVOKESTATIC, OWN, "note", "(I)V", false);
    }
  }
}
