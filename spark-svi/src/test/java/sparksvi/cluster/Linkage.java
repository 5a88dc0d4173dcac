package sparksvi.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collections;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.apache.xbean.asm9.ClassReader;

/**
 * Resolves every reference in a jar against this JVM's class path, as the JVM would on first use.
 * With another Spark's jars, it finds a path that would fail there without having to run it.
 */
public final class Linkage {
  // Tags in a class file's constant pool.
  private static final int CLASS = 7;
  private static final int FIELD = 9;
  private static final int METHOD = 10;
  private static final int INTERFACE_METHOD = 11;

  private final Set<String> faults = new TreeSet<>();
  private int references;

  private Linkage() {}

  /** Takes the path of a jar that is also on the class path. */
  public static void main(String[] args) throws IOException {
    Linkage linkage = new Linkage();
    try (JarFile jar = new JarFile(args[0])) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (entry.getName().matches("sparksvi/(?!shaded/).*\\.class")) {
          try (InputStream in = jar.getInputStream(entry)) {
            linkage.check(new ClassReader(in));
          }
        }
      }
    }
    linkage.faults.forEach(System.out::println);
    System.out.println(linkage.references + " references, " + linkage.faults.size() + " faults");
    System.exit(linkage.references > 0 && linkage.faults.isEmpty() ? 0 : 1);
  }

  private void check(ClassReader file) {
    char[] buffer = new char[file.getMaxStringLength()];
    for (int item = 1; item < file.getItemCount(); item++) {
      // The slot after a long or a double is empty.
      int at = file.getItem(item);
      int tag = at == 0 ? 0 : file.readByte(at - 1);
      try {
        if (tag == CLASS) {
          Class<?> type = load(file.readUTF8(at, buffer));
          if (type == load(file.getClassName())) {
            requireComplete(type);
          }
        } else if (tag == FIELD || tag == METHOD || tag == INTERFACE_METHOD) {
          int member = file.getItem(file.readUnsignedShort(at + 2));
          resolve(
              tag,
              load(file.readClass(at, buffer)),
              file.readUTF8(member, buffer),
              file.readUTF8(member + 2, buffer));
        }
      } catch (ClassNotFoundException | LinkageError | TypeNotPresentException e) {
        faults.add(file.getClassName() + ": " + e);
      }
    }
  }

  private void resolve(int tag, Class<?> owner, String name, String descriptor) {
    references++;
    if (tag != FIELD && owner.isInterface() != (tag == INTERFACE_METHOD)) {
      throw new IncompatibleClassChangeError(owner + " is of the other kind");
    }
    // Their methods take any signature.
    if (owner.getPackageName().equals("java.lang.invoke")) {
      return;
    }
    Stream<String> members =
        name.equals("<init>")
            ? Arrays.stream(owner.getDeclaredConstructors())
                .map(made -> name + descriptor(void.class, made.getParameterTypes()))
            : ancestors(owner).flatMap(type -> members(type, tag));
    if (members.noneMatch((name + descriptor)::equals)) {
      throw new LinkageError(owner.getName() + " lacks " + name + descriptor);
    }
  }

  /** A method that is abstract only in this version would throw when Spark called it. */
  private static void requireComplete(Class<?> type) {
    if (Modifier.isAbstract(type.getModifiers())) {
      return;
    }
    for (Method method : type.getMethods()) {
      if (Modifier.isAbstract(method.getModifiers())) {
        throw new AbstractMethodError(method.toString());
      }
    }
  }

  private static Stream<String> members(Class<?> type, int tag) {
    return tag == FIELD
        ? Arrays.stream(type.getDeclaredFields())
            .map(field -> field.getName() + field.getType().descriptorString())
        : Arrays.stream(type.getDeclaredMethods())
            .map(
                method ->
                    method.getName()
                        + descriptor(method.getReturnType(), method.getParameterTypes()));
  }

  private static Stream<Class<?>> ancestors(Class<?> type) {
    Class<?> parent = type.isInterface() ? Object.class : type.getSuperclass();
    return Stream.concat(
        Stream.of(type),
        Stream.concat(Stream.ofNullable(parent), Arrays.stream(type.getInterfaces()))
            .flatMap(Linkage::ancestors));
  }

  private static String descriptor(Class<?> result, Class<?>[] parameters) {
    return MethodType.methodType(result, parameters).toMethodDescriptorString();
  }

  private static Class<?> load(String internalName) throws ClassNotFoundException {
    return Class.forName(internalName.replace('/', '.'), false, Linkage.class.getClassLoader());
  }
}
