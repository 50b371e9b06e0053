package dev.antiphon.node.deploy;

import dev.antiphon.protocol.round.Holding;
import dev.antiphon.protocol.round.LedgerEntry;
import dev.antiphon.protocol.round.ServerStore;
import dev.antiphon.protocol.round.UserStore;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;

/**
 * A real party whose actor freezes at a chosen write to its store, so that a test can kill the
 * process at exactly that stage. The trap is a file in the party's folder, named after the moment;
 * the party renames it to {@code frozen} when it gets there.
 */
public final class FreezingParty {
  /** Where in a round a party freezes. */
  public enum Moment {
    /** A user has written its charge, and its report has not left. */
    CHARGED,
    /** A holder has written its key shares, and has not told the server. */
    HOLDING,
    /** The server has committed, and a holder has written that it opens, but has not. */
    OPENING,
    /** The server has every report, and has not written the commit. */
    COMMITTING,
    /** The server has written the commit, and has asked no holder. */
    COMMITTED
  }

  private FreezingParty() {}

  public static void main(String[] args) {
    Path folder = Path.of(args[1]);
    if (args[0].equals("server")) {
      Server.start(folder, store -> trapped(ServerStore.class, store, folder));
    } else {
      Node.start(folder, store -> trapped(UserStore.class, store, folder));
    }
  }

  private static <T> T trapped(Class<T> type, T store, Path folder) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, args) -> {
              boolean commit = method.getName().equals("commit");
              if (commit) {
                pass(folder, Moment.COMMITTING);
              }
              Object result;
              try {
                result = method.invoke(store, args);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
              Object written = args == null ? null : args[0];
              if (commit) {
                pass(folder, Moment.COMMITTED);
              } else if (written instanceof LedgerEntry entry && !entry.released()) {
                pass(folder, Moment.CHARGED);
              } else if (written instanceof Holding holding) {
                pass(folder, holding.opened() ? Moment.OPENING : Moment.HOLDING);
              }
              return result;
            }));
  }

  private static void pass(Path folder, Moment moment) throws Exception {
    Path trap = folder.resolve(moment.name());
    if (Files.exists(trap)) {
      Files.move(trap, folder.resolve("frozen"));
      new CountDownLatch(1).await();
    }
  }
}
