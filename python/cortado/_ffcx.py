"""cortado in FFCx, and so in DOLFINx. A form whose options do not select cortado passes through untouched."""

import functools
import inspect
import sys
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

import ffcx

from _cortado_imports import when_imported

from cortado import _notes, _processor, _settings
from cortado._dolfinx import compiled as compiled_forms
from cortado._ffcx_kernels import optimize_blocks
from cortado._kernel import RUN_FAILED, Outcome
from cortado._origin import Caller, caller_of, compiles_first
from cortado._report import record
from cortado._versions import FFCX, refuse
from cortado._warnings import is_first_rank

Function = Callable[..., Any]

MESH_LOOP_OPTION = "cortado_mesh_loop"
# FFCx's own wait for another process's build is shorter than a large form takes to optimize.
SECONDS_TO_WAIT_WITHOUT_A_LOCK = 600


@dataclass
class Compilation:
    """One call of FFCx's just-in-time compiler, and the note that outlives it in FFCx's cache."""

    caller: Caller
    note: Path | None
    # FFCx keeps a module whose kernels cortado failed on, and waits for one whose build was killed. The next attempt
    # has another key, so it starts afresh.
    attempt: int = 0
    outcomes: list[Outcome] = field(default_factory=list)
    was_generated: bool = False
    stage: Literal["unknown", "begun", "built"] = "unknown"

    def recall(self) -> None:
        if self.note and (noted := _notes.read(self.note)):
            self.attempt = noted["attempt"]
            self.outcomes = [Outcome.from_json(fields).for_caller(self.caller) for fields in noted["outcomes"]]
            self.stage = noted["stage"]

    def reach(self, stage: Literal["begun", "built"]) -> None:
        self.stage = stage
        if self.note:
            outcomes = [asdict(outcome) for outcome in self.outcomes]
            _notes.write(self.note, {"attempt": self.attempt, "stage": stage, "outcomes": outcomes})

    def remember(self, outcomes: list[Outcome]) -> None:
        self.outcomes = outcomes
        self.was_generated = True

    def has_failed(self) -> bool:
        return any(outcome.cause == RUN_FAILED for outcome in self.outcomes)

    def run(self, compile_objects: Function, call: inspect.BoundArguments, *, may_try_again: bool) -> Any:
        self.recall()
        if self.note is None or (self.stage == "built" and not (may_try_again and self.has_failed())):
            return self.call(compile_objects, call)
        with _notes.locked(self.note) as is_alone:
            self.recall()
            was_abandoned = is_alone and self.stage == "begun"
            if was_abandoned or (may_try_again and self.has_failed()):
                self.attempt += 1
                self.outcomes = []
            if is_alone:
                self.reach("begun")
            else:
                call.arguments["timeout"] = max(call.arguments["timeout"], SECONDS_TO_WAIT_WITHOUT_A_LOCK)
            compiled = self.call(compile_objects, call)
            if not (is_alone or self.was_generated):
                self.recall()
            self.reach("built")
            return compiled

    def restore_records(self, objects: list[Any], options: dict[str, Any], module_name: str) -> None:
        """Generating the code again gives the same bytes, and so the same folders. Nothing is compiled."""
        token = under_way.set(self)
        try:
            # FFCx's releases differ in the keyword for the name, but not in its place.
            import_module("ffcx.compiler").compile_ufl_objects(objects, options, {}, module_name)
        finally:
            under_way.reset(token)
        self.reach("built")

    def call(self, compile_objects: Function, call: inspect.BoundArguments) -> Any:
        call.arguments["options"] = call.arguments["options"] | {"cortado_attempt": self.attempt}
        token = under_way.set(self)
        try:
            return compile_objects(*call.args, **call.kwargs)
        finally:
            under_way.reset(token)


under_way: ContextVar[Compilation | None] = ContextVar("under_way", default=None)
notes_seen: set[Path | None] = set()


def attach() -> None:
    # Even an unknown release is watched this far, to tell its user that the option does nothing.
    if hasattr(ffcx, "options") and hasattr(ffcx.options, "get_options"):
        ffcx.get_options = ffcx.options.get_options = selecting_cortado(ffcx.options.get_options)
    if FFCX.is_known():
        when_imported("ffcx.compiler", attach_to_compiler)
        when_imported("ffcx.codegeneration.jit", attach_to_jit)


def attach_to_compiler() -> None:
    compiler: Any = sys.modules["ffcx.compiler"]
    compiler.generate_code = optimizing(compiler.generate_code)


def attach_to_jit() -> None:
    jit: Any = sys.modules["ffcx.codegeneration.jit"]
    jit.compile_forms = keeping_notes(jit.compile_forms)
    jit.compile_expressions = keeping_notes(jit.compile_expressions)


def selecting_cortado(get_options: Function) -> Function:
    """FFCx keys its cache on the options, so `enable()` acts through them and through nothing else."""

    @functools.wraps(get_options)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        options = get_options(*arguments, **keywords)
        settings = _settings.for_form(options)
        if settings is None:
            return options
        if FFCX.is_known():
            return options | settings.as_options()
        refuse(FFCX)
        return options | {"language": "C"}

    return wrapper


def optimizing(generate_code: Function) -> Function:
    @functools.wraps(generate_code)
    def wrapper(ir: Any, options: dict[str, Any]) -> Any:
        settings = _settings.for_form(options) if options.get("language") == "cortado" else None
        if settings is None:
            return generate_code(ir, options)
        settings = replace(settings, mesh_loop=MESH_LOOP_OPTION in options)
        generated = generate_code(ir, options | {"language": "C"})
        # FFCx 0.11 returns the blocks and the suffixes of their files.
        blocks = generated if hasattr(generated, "integrals") else generated[0]
        if compilation := under_way.get():
            compilation.remember(optimize_blocks(blocks, ir, settings, compilation.caller))
        else:
            for outcome in optimize_blocks(blocks, ir, settings, caller=None):
                record(outcome)
        return generated

    return wrapper


def keeping_notes(compile_objects: Function) -> Function:
    signature = inspect.signature(compile_objects)

    @functools.wraps(compile_objects)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        call = signature.bind(*arguments, **keywords)
        call.apply_defaults()
        options = ffcx.options.get_options(call.arguments["options"])
        if options.get("language") != "cortado":
            return compile_objects(*arguments, **keywords)

        # The target is in FFCx's key, so no other kind of processor loads this module.
        if "cortado_target" not in options and (target := _processor.target()):
            options = options | {"cortado_target": target}
            flags = call.arguments["cffi_extra_compile_args"] or []
            call.arguments["cffi_extra_compile_args"] = [*flags, _processor.TRUST_THE_GUARDS]

        objects = call.args[0]
        are_forms = not any(isinstance(own, tuple) for own in objects)
        if are_forms and compiled_forms.can_take_the_loop():
            options = options | {MESH_LOOP_OPTION: "yes"}
        call.arguments["options"] = options

        compilation = Compilation(caller_of(named_object(objects)), note_for(objects, options, call.arguments))
        is_new = compilation.note not in notes_seen
        notes_seen.add(compilation.note)
        # DOLFINx compiles on one rank before the others look, so they find its attempt in the note.
        leads = is_new and compiles_first() is not False
        compiled = compilation.run(compile_objects, call, may_try_again=leads)
        is_lost = leads and any(outcome.has_lost_its_record() for outcome in compilation.outcomes)
        if is_lost and not compilation.was_generated:
            compilation.restore_records(objects, call.arguments["options"], compiled[1].__name__)
        if is_new or compilation.was_generated:
            for outcome in compilation.outcomes:
                record(outcome, speaks=compilation.was_generated or is_first_rank())
        if are_forms:
            cache = call.arguments["cache_dir"] and Path(call.arguments["cache_dir"])
            stock = without_cortado(compile_objects, call) if _settings.compares else None
            compiled_forms.note(
                compiled, stock, compilation.caller, compilation.outcomes, options["scalar_type"], cache
            )
        return compiled

    return wrapper


def without_cortado(compile_objects: Function, call: inspect.BoundArguments) -> Any:
    options = {name: value for name, value in call.arguments["options"].items() if not name.startswith("cortado_")}
    call.arguments["options"] = options | {"language": "C"}
    enabled, _settings.enabled = _settings.enabled, None
    try:
        return compile_objects(*call.args, **call.kwargs)
    finally:
        _settings.enabled = enabled


def named_object(objects: list[Any]) -> object:
    """Return what a user may have a name for. An expression comes paired with its points."""
    if len(objects) != 1:
        return objects
    return objects[0][0] if isinstance(objects[0], tuple) else objects[0]


def note_for(objects: list[Any], options: dict[str, Any], arguments: dict[str, Any]) -> Path | None:
    """Return a place that is keyed as FFCx keys the module, but for the attempt."""
    if arguments["cache_dir"] is None:
        return None
    jit = sys.modules["ffcx.codegeneration.jit"]
    compiler = jit._compilation_signature(arguments["cffi_extra_compile_args"], arguments["cffi_debug"])
    key = ffcx.naming.compute_signature(objects, str(sorted(options.items())) + compiler)
    return _notes.place(arguments["cache_dir"], key)
