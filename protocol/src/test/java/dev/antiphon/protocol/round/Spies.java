package dev.antiphon.protocol.round;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.function.Supplier;

/** Wraps a store, so that a test can watch, skip or fail its writes. */
final class Spies {
  private Spies() {}

  /** Decides about one write. */
  interface Write {
    void around(String method, Object[] arguments, Runnable write);
  }

  static <T> T onWrites(Class<T> type, T store, Write spy) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              Supplier<Object> call =
                  () -> {
                    try {
                      return method.invoke(store, arguments);
                    } catch (IllegalAccessException | InvocationTargetException e) {
                      throw e.getCause() instanceof RuntimeException cause
                          ? cause
                          : new IllegalStateException(e);
                    }
                  };
              if (method.getReturnType() != void.class) {
                return call.get();
              }
              spy.around(method.getName(), arguments, call::get);
              return null;
            }));
  }
}
