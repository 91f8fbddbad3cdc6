"""What a planner is told about an uncovered leg: its cause, and then only cures that have been tried."""

from __future__ import annotations

from acpp_xl.model.text import Text

UNCOVERED = Text("{leg} is uncovered: {why}", "{leg} queda sin cubrir: {why}")
ON_DAY = Text("{leg} on {day}", "{leg} del {day}")

NO_INBOUND = Text(
    "no crew can reach {airport} by {time}.", "ninguna tripulación alcanza a estar en {airport} a las {time}."
)
NOT_READY = Text(
    "no crew can reach {airport} and have its ground time by {time}.",
    "ninguna tripulación puede llegar a {airport} y cumplir su tiempo en tierra antes de las {time}.",
)
NO_ONWARD = Text(
    "no flight leads back to a base from {airport} at {time} or later{that_day}.",
    "ningún vuelo lleva de {airport} a una base desde las {time}{that_day}.",
)
OTHER_BASE = Text(
    "the crews that can fly it have no flight back to their own base from {airport} at {time} or later{that_day}.",
    "las tripulaciones que pueden operarlo no tienen vuelo de {airport} a su propia base desde las {time}{that_day}.",
)
THAT_DAY = Text(" on that operating day", " en ese día de operación")
DAY_BOUNDARY = Text(
    "one crew could fly {flights}, but the cut between operating days, at {time}, falls inside that duty.",
    "una tripulación podría operar {flights}, pero el corte entre días de operación, a las {time}, cae en ese "
    "servicio.",
)
FIRST_EDGE = Text(
    "it lies at the schedule's first edge, where every crew is still at its base and none can legally fly it.",
    "está al comienzo del itinerario, cuando todas las tripulaciones siguen en base y ninguna puede operarlo.",
)
LAST_EDGE = Text(
    "it lies at the schedule's last edge, and no crew that flies it can legally be home before the schedule ends.",
    "está al final del itinerario, y ninguna tripulación que lo opere vuelve a base antes de que termine.",
)
CAME_EARLIER = Text(
    "it lies near the schedule's first edge, and its crew would have left its base before the schedule begins. Follow "
    "on from the period before.",
    "está cerca del comienzo del itinerario, y su tripulación habría salido de la base antes de que este empiece. "
    "Continúe desde el periodo anterior.",
)
NOBODY_LEFT = Text(
    "it lies near the schedule's first edge, and the period before leaves no rested crew for it. Plan that period "
    "again with these first days in sight.",
    "está cerca del comienzo del itinerario, y el periodo anterior no deja una tripulación descansada para él. Vuelva "
    "a planear ese periodo incluyendo estos primeros días.",
)
HOME_LATER = Text(
    "it lies near the schedule's last edge, and no known leg brings its crew home. Add the next days' legs and, for a "
    'roster, set "Last day".',
    "está cerca del final del itinerario, y ningún trayecto conocido trae de vuelta a su tripulación. Agregue los "
    'trayectos de los días siguientes y, para un rol, indique el "Último día".',
)
FROZEN = Text(
    'it departs before "Frozen until", and the old plan has no crew for it.',
    'sale antes de "Congelado hasta" y el plan anterior no le da tripulación.',
)
BREAKS = Text(
    "no legal pairing can hold it. In {flights}, for example, {faults}.",
    "ninguna partición legal puede incluirlo. En {flights}, por ejemplo, {faults}.",
)
BEYOND_LIMITS = Text(
    "no pairing can hold it within the limits.", "ninguna partición puede incluirlo dentro de los límites."
)
WAY_HOME = Text(
    "it competes with {rival} for the same way home, {contested}, which crew {crew} flies.",
    "compite con {rival} por el mismo regreso, {contested}, que opera la tripulación {crew}.",
)
WAY_OUT = Text(
    "it competes with {rival} for the same way out, {contested}, which crew {crew} flies.",
    "compite con {rival} por la misma ida, {contested}, que opera la tripulación {crew}.",
)
NEEDS_TAKEN = Text(
    "it competes with crew {crew} for {contested}, which a pairing such as {flights} would need.",
    "compite con la tripulación {crew} por {contested}, que necesitaría una partición como {flights}.",
)
NEEDS_CREW_AWAY = Text(
    "a crew that is already away could fly it, as in {flights}, but that crew is needed for other legs.",
    "una tripulación que ya está fuera podría operarlo, como en {flights}, pero se necesita para otros trayectos.",
)
NEEDS_TWICE = Text(
    "a pairing such as {flights} would fly one leg twice.",
    "una partición como {flights} operaría dos veces un trayecto.",
)
ALL_AT_WORK = Text(
    "{base} has no crew left of the {cap} available.",
    "a {base} no le quedan tripulaciones disponibles (tiene {cap}).",
)
ALSO_AT_WORK = Text(
    "Also, {base} has no crew left of the {cap} available.",
    "Además, a {base} no le quedan tripulaciones disponibles (tiene {cap}).",
)
NOT_FOUND = Text(
    "the search ended before it found a crew for it. Raise the time limit, with the method auto.",
    "la búsqueda terminó sin encontrarle tripulación. Aumente el límite de tiempo, con el método auto.",
)

# Cures are clauses, which are joined into one sentence.
OR, AND = Text(", or ", ", o "), Text(" and ", " y ")
STAY = Text("allow an overnight at {airport}", "permita pernoctar en {airport}")
TWO_DAYS = Text('set "Max days" to 2', 'ponga "Máximo de días" en 2')
MAKE_BASE = Text("make {airport} a base", "convierta {airport} en base")
MAKE_IT_A_BASE = Text("make it a base", "conviértalo en base")
MOVE_DAY_START = Text('set "Day starts at" to {time}', 'ponga "Inicio del día" en {time}')
OPEN_ENDS = Text('switch "Open ends" on', 'active "Extremos abiertos"')
LOOSEN = Text("loosen {rules}", "flexibilice {rules}")
ALLOW_HOTELS = Text(
    "allow an overnight at {airports} on the Airports sheet", "permita pernoctar en {airports} en la hoja Aeropuertos"
)
UNLOCK = Text("unlock crew {crews}", "deje de fijar la tripulación {crews}")
MORE_CREWS = Text("raise Crews available there", 'aumente "Tripulaciones disponibles" en esa base')
ALLOW_DEADHEADS = Text(
    "allow deadheads, so that its crew can ride {flights}",
    'active "Tripadis" para que su tripulación viaje en {flights}',
)
OTHER_FLEETS = Text(
    'switch "Deadheads" and "Ride other fleets" on, so that its crew can ride {flights}',
    'active "Tripadis" y "Tripadis en otras flotas" para que su tripulación viaje en {flights}',
)
POSITIONING = Text("Positioning would cover it: {ways}.", "Un posicionamiento lo cubriría: {ways}.")
