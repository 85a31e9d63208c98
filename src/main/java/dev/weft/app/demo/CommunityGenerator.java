package dev.weft.app.demo;

import dev.weft.event.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * People in overlapping circles who follow, like, reply to and message each other. They follow within their circles,
 * follow back, and follow the friends of friends, so that every kind of reason turns up in an explanation. Not thread-safe.
 */
final class CommunityGenerator {
    private static final int FOUNDERS = 1_200;
    private static final int CIRCLES = 20;
    private static final int HISTORY_EVENTS = 40_000;
    private static final Duration HISTORY = Duration.ofDays(90);

    /** Past this, people only keep up with those they follow, so a demo left running never runs out of suggestions. */
    private static final int MOST_FOLLOWED = 32;

    private static final double JOINS = 0.002;
    private static final double MEETS = 0.45;
    private static final List<String> CHATTER = List.of("like", "like", "like", "reply", "reply", "message");

    private final Random random;
    private final List<String> names;
    private final List<Person> people = new ArrayList<>();
    private final List<List<Person>> circles = new ArrayList<>();

    CommunityGenerator(long seed) {
        random = new Random(seed);
        names = HandleGenerator.shuffled(random);
        while (circles.size() < CIRCLES) {
            circles.add(new ArrayList<>());
        }
        while (people.size() < FOUNDERS) {
            join();
        }
    }

    /** The events of the months up to {@code now}, oldest first. */
    List<Event> history(long now) {
        long step = HISTORY.toMillis() / HISTORY_EVENTS;
        List<Event> events = new ArrayList<>();
        for (int left = HISTORY_EVENTS; left > 0; left--) {
            events.add(next().at(now - left * step));
        }
        return events;
    }

    /** The next thing that happens, untimed. */
    Event next() {
        boolean joins = people.size() < names.size() && random.nextDouble() < JOINS;
        Person actor = joins ? join() : any(people);
        while (actor.follows.isEmpty() || (actor.follows.size() < MOST_FOLLOWED && random.nextDouble() < MEETS)) {
            Person other = meet(actor);
            if (!other.equals(actor) && !actor.follows.contains(other)) {
                actor.follows.add(other);
                other.followers.add(actor);
                return Event.link(actor.name, other.name, "follow");
            }
        }
        return Event.link(actor.name, early(actor.follows).name, any(CHATTER));
    }

    /** Someone with an ordinary number of links, to show first. */
    String regular() {
        return people.get(FOUNDERS / 3).name;
    }

    private Person join() {
        Person person = new Person(names.get(people.size()), circles.get(people.size() % CIRCLES), any(circles));
        people.add(person);
        person.home.add(person);
        return person;
    }

    private Person meet(Person actor) {
        double how = random.nextDouble();
        if (how < 0.1 && !actor.followers.isEmpty()) {
            return any(actor.followers);
        }
        if (how < 0.5 && !actor.follows.isEmpty()) {
            Person friend = any(actor.follows);
            return friend.follows.isEmpty() ? friend : any(friend.follows);
        }
        return early(how < 0.85 ? actor.home : how < 0.97 ? actor.away : people);
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Favours the front of the list: a circle's first members are its best known, and old friends the closest. */
    private Person early(List<Person> choices) {
        return choices.get((int) (choices.size() * Math.pow(random.nextDouble(), 2)));
    }

    private static final class Person {
        final String name;
        final List<Person> home;
        final List<Person> away;
        final List<Person> follows = new ArrayList<>();
        final List<Person> followers = new ArrayList<>();

        Person(String name, List<Person> home, List<Person> away) {
            this.name = name;
            this.home = home;
            this.away = away;
        }
    }
}
