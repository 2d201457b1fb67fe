"""Declaring vectors. A recipe builds an input; the reference supplies the output and the steps."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NoReturn

from zkauth import Rejected
from zkauth.primitives.encoding import frame
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth_conformance.discovery import import_all
from zkauth_conformance.histories import is_event
from zkauth_conformance.registry import I, Operation, description_of
from zkauth_conformance.vectors.case import Case, SetupName
from zkauth_conformance.wire import Json, Step

SHIPPED_SEED = b"zkauth"


def _not_drawn(randomness: Randomness) -> NoReturn:
    raise RuntimeError("this recipe is made from another")


@dataclass(frozen=True)
class Recipe(Generic[I]):
    id: str
    operation: Operation[I, Any]
    description: str
    requirements: tuple[str, ...]
    build: Callable[[bytes], I]
    base: "Recipe[I] | None" = None
    slow: bool = False
    stream: str = ""
    """The id whose randomness the recipe draws, if it is not its own."""
    draw: Callable[[Randomness], I] = field(default=_not_drawn, compare=False)
    """The function of a valid case."""
    features: Mapping[str, str] = field(default_factory=dict, compare=False)
    setup: SetupName | None = None
    _built: dict[bytes, I] = field(default_factory=dict, compare=False)

    def input(self, seed: bytes) -> I:
        if seed not in self._built:
            self._built[seed] = self.build(seed)
        return self._built[seed]

    def case(self, seed: bytes) -> Case:
        return self.case_of(self.input(seed).dump())

    def case_of(self, given: Json) -> Case:
        """Raises `RuntimeError` if the reference's verdict on `given` is not the declared one."""
        steps: list[Step] = []
        verdict: Json
        try:
            verdict = {"output": self.operation.answer(given, steps)}
        except Rejected as rejection:
            verdict = {
                "reject": rejection.requirement,
                "clause": rejection.clause or None,
                "found": rejection.found,
                "allowed": rejection.allowed,
            }
            # Accepting a bad input is a fault of one check, unless an earlier event went wrong.
            steps = [step for step in steps if is_event(step.name)]
        declared = self.requirements[0] if self.base else "valid"
        actual = verdict.get("reject", "valid")
        if actual != declared:
            raise RuntimeError(f"{self.id}: declared {declared}, but is {actual}")
        return Case(
            id=self.id,
            op=self.operation.name,
            description=self.description,
            requirements=list(self.requirements),
            features=dict(self.features) or None,
            setup=self.setup,
            slow=self.slow,
            base=self.base.id if self.base else None,
            input=given,
            steps=steps or None,
            **verdict,
        )


_RECIPES: dict[str, Recipe[Any]] = {}


def accepts(
    operation: Operation[I, Any],
    *requirements: str,
    name: str = "",
    why: str = "",
    slow: bool = False,
    like: Recipe[Any] | None = None,
    features: Mapping[str, str] | None = None,
    setup: SetupName | None = None,
) -> Callable[[Callable[[Randomness], I]], Recipe[I]]:
    """Declare a valid case. Its name and description default to the function's name and docstring.

    With `like` it gets that recipe's randomness, so that the two can share a large proof. `features`
    names what it has that some other cases lack, each with its requirement: a failure is placed by them.
    """

    def declare(function: Callable[[Randomness], I]) -> Recipe[I]:
        id = _id(operation, name or function.__name__)

        stream, description = (like.stream or like.id) if like else "", why or description_of(function)

        def build(seed: bytes) -> I:
            return function(randomness_for(stream or id, seed))

        recipe = Recipe(id, operation, description, requirements, build, None, slow, stream, function)
        return _register(replace(recipe, features=features or {}, setup=setup))

    return declare


def rejects(
    requirement: str, *related: str, base: Recipe[I], name: str = "", why: str = "", slow: bool = False
) -> Callable[[Callable[[I, Randomness], I]], Recipe[I]]:
    """Declare a case that is `base` but for one requirement.

    The function gets the base's input, and a replay of the base's randomness from which it can draw the
    same secrets.
    """

    def declare(function: Callable[[I, Randomness], I]) -> Recipe[I]:
        def build(seed: bytes) -> I:
            return function(base.input(seed), randomness_for(base.stream or base.id, seed))

        id, description = _id(base.operation, name or function.__name__), why or description_of(function)
        cited = (requirement, *related)
        return _register(Recipe(id, base.operation, description, cited, build, base, slow, setup=base.setup))

    return declare


def valid_variant(base: Recipe[I], name: str, why: str, *requirements: str, **changes: object) -> Recipe[I]:
    """Declare a valid case that is `base` with some fields replaced."""
    id, cited = _id(base.operation, name), requirements or base.requirements
    recipe = Recipe(id, base.operation, why, cited, lambda seed: base.input(seed).but(**changes))
    return _register(replace(recipe, features=base.features, setup=base.setup))


def invalid_variant(base: Recipe[I], name: str, why: str, requirement: str, **changes: object) -> Recipe[I]:
    """Declare a rejection case that is `base` with some fields replaced."""
    return rejects(requirement, base=base, name=name, why=why)(lambda case, _: case.but(**changes))


def randomness_for(id: str, seed: bytes) -> Randomness:
    """Each case has a stream of its own, so that adding one changes no other."""
    return SeededGenerator(frame(seed, id))


def all_recipes() -> list[Recipe[Any]]:
    import_all("generators")
    return sorted(_RECIPES.values(), key=lambda recipe: recipe.operation.name)


def _id(operation: Operation[I, Any], name: str) -> str:
    return f"{operation.name.replace('.', '/')}/{name.replace('_', '-')}"


def _register(recipe: Recipe[I]) -> Recipe[I]:
    if _RECIPES.setdefault(recipe.id, recipe) is not recipe:
        raise RuntimeError(f"two cases are named {recipe.id}")
    return recipe
