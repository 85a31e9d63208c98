package dev.weft.app.demo;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Handles such as {@code ada.okafor}: easy to read, and safe in a URL or a shell as they are. */
final class HandleGenerator {
    private static final List<String> GIVEN = words("""
            ada ali amara ana arjun asha ben bo cleo dara diego elif emil esme eva farah femi finn gus hana hugo ida
            imani ines ivan jin jonas kai kofi lars leila lena luca mara mei milo mina nadia nico noor omar otto pia
            priya ravi rosa sam sana theo tomas uma vera wren yara yuki zoe""");
    private static final List<String> FAMILY = words("""
            abe adler bakker berg chen costa cruz dahl diaz ito evans fox garcia gupta haddad holm ivanov jung kaya
            khan kim lind lopez mensah meyer moreau mori nagy novak okafor park patel quinn rao reyes rossi sato
            silva tran vega""");

    private HandleGenerator() {}

    /** Every handle once, in a random order. */
    static List<String> shuffled(Random random) {
        List<String> names = new ArrayList<>();
        GIVEN.forEach(given -> FAMILY.forEach(family -> names.add(given + "." + family)));
        Collections.shuffle(names, random);
        return names;
    }

    private static List<String> words(String text) {
        return List.of(text.split("\\s+"));
    }
}
