/*
 * SMT-LIB 2.6, one command at a time, with `declare-heap`, the commands for verifiers, and the short
 * forms that z3 accepts.
 *
 * Every choice but the one in `lambdaTerm` is made on one token, so the generated parser is plain
 * recursive descent. To keep it so, an opening parenthesis is factored out of its alternatives.
 * No tree of children is built: the elaborator reads the labels, so label whatever it needs.
 * Operators and sorts are ordinary symbols here, and get their meaning in the elaborator.
 */
grammar SmtLib;

// Commands

commandInput : OPEN body=command CLOSE EOF ;

command
    : 'assert' formula=term                                                   # assertCommand
    | ( 'check-sat' | 'check-sat-assuming' OPEN assumptions+=term* CLOSE )    # checkSat
    | 'declare-const' name=symbol range=sort                                  # declareConst
    | 'declare-datatype' name=symbol body=datatype                            # declareDatatype
    | 'declare-datatypes' OPEN
        ( heads+=datatypeHead+ CLOSE OPEN bodies+=datatype+
        | parameters+=symbol* CLOSE OPEN oldStyle+=oldStyleDatatype+
        ) CLOSE                                                               # declareDatatypes
    | 'declare-fun' name=symbol OPEN domain+=sort* CLOSE range=sort           # declareFun
    | 'declare-heap' layers+=layer+                                           # declareHeap
    | 'declare-pred' name=symbol OPEN domain+=sort* CLOSE                     # declarePred
    | 'declare-sort' name=symbol arity=NUMERAL?                               # declareSort
    | 'declare-sort-parameter' name=symbol                                    # declareSortParameter
    | 'define-const' name=symbol range=sort body=term                         # defineConst
    | 'define-fun' head=functionHead body=term                                # defineFun
    | ( 'define-fun-rec' heads+=functionHead bodies+=term
      | 'define-funs-rec' OPEN ( OPEN heads+=functionHead CLOSE )+ CLOSE
                          OPEN bodies+=term+ CLOSE
      )                                                                       # defineRecursive
    | 'define-sort' name=symbol OPEN parameters+=symbol* CLOSE body=sort      # defineSort
    | 'echo' message=STRING                                                   # echo
    | ( 'get-info' | 'get-option' ) key=keyword                               # getAttribute
    | 'get-value' OPEN terms+=term+ CLOSE                                     # getValue
    | ( 'push' | 'pop' ) levels=NUMERAL?                                      # changeLevel
    | ( 'set-info' | 'set-option' ) key=keyword
      ( value=attributeValue | date=MALFORMED_NUMBER )?                       # setAttribute
    | 'set-logic' name=symbol                                                 # setLogic
    | ( 'exit' | 'get-assertions' | 'get-assignment' | 'get-model' | 'get-proof'
      | 'get-unsat-assumptions' | 'get-unsat-core' | 'get-word' | 'reset' | 'reset-assertions'
      )                                                                       # bareCommand
    | 'check-entail' left=term right=term                                     # checkEntail
    | ( 'prove-lemma' | 'assume-lemma' ) name=symbol OPEN parameters+=sortedName* CLOSE
        left=term right=term                                                  # stateLemma
    | 'get-frame' name=symbol left=term right=term ( key=keyword join=symbol )?  # getFrame
    | 'define-automaton' name=symbol OPEN variables+=sortedName* CLOSE
        attributes+=automatonAttribute*                                       # defineAutomaton
    | 'check-empty' subject=language                                          # checkEmpty
    | 'declare-unknown' name=symbol OPEN parameters+=sortedName* CLOSE role=symbol # declareUnknown
    | 'require-entail' left=term right=term                                   # requireEntail
    | 'get-definitions'                                                       # getDefinitions
    | 'get-frame-next'                                                        # getFrameNext
    | 'get-biabduct' missing=symbol name=symbol left=term right=term          # getBiabduct
    | 'get-pure' name=symbol OPEN parameters+=sortedName* CLOSE formula=term  # getPure
    | 'get-join' name=symbol OPEN parameters+=sortedName* CLOSE left=term right=term  # getJoin
    | 'get-interpolant' name=symbol goal=term                                 # getInterpolant
    | 'get-interpolant-next'                                                  # getInterpolantNext
    | 'get-interpolants' parts+=term parts+=term+                             # getInterpolants
    ;

functionHead : name=symbol OPEN parameters+=sortedName* CLOSE range=sort ;

layer : OPEN location=sort cell=sort CLOSE ;

datatypeHead : OPEN name=symbol arity=NUMERAL CLOSE ;

datatype
    : OPEN
        ( 'par' OPEN parameters+=symbol+ CLOSE OPEN constructors+=datatypeConstructor+ CLOSE
        | constructors+=datatypeConstructor+
        ) CLOSE
    ;

oldStyleDatatype : OPEN name=symbol constructors+=datatypeConstructor+ CLOSE ;

datatypeConstructor : name=symbol | OPEN name=symbol fields+=sortedName* CLOSE ;

// Automata

automatonAttribute
    : ( ':events' | ':states' | ':final' ) OPEN names+=symbol* CLOSE
    | ':initial' formula=term
    | ':rules' OPEN transitions+=transition* CLOSE
    ;

transition : OPEN source=symbol event=symbol formula=term CLOSE ;

language : name=symbol | OPEN operator=symbol operands+=language+ CLOSE ;

// Terms. They spell out `symbol`, which saves a node for most tokens of a script.

term
    : literal=( NUMERAL | DECIMAL | HEXADECIMAL | BINARY | STRING )
    | SYMBOL | QUOTED_SYMBOL | 'lambda' | commandName
    | OPEN compound=compoundTerm CLOSE
    ;

compoundTerm
    : ( SYMBOL | QUOTED_SYMBOL | commandName | OPEN decorated=decoratedName CLOSE )
      operands+=term*                                                         # application
    | name=qualifiedName                                                      # qualifiedConstant
    | '_' subject=term indices+=term+                                         # underscoredTerm
    | 'set.comprehension' OPEN variables+=sortedName+ CLOSE
      guard=term member=term                                                  # comprehension
    | 'sep.each' OPEN variables+=sortedName+ CLOSE guard=term body=term       # iteratedTerm
    | 'let' OPEN ( OPEN names+=symbol values+=term CLOSE )+ CLOSE body=term   # letTerm
    | ( 'forall' | 'exists' ) binding=abstraction                             # quantifiedTerm
    | 'match' subject=term OPEN cases+=matchCase+ CLOSE                       # matchTerm
    | '!' body=term attributes+=termAttribute+                                # annotatedTerm
    | 'lambda' rest=lambdaTerm                                                # lambdaHeadedTerm
    ;

// `lambda` is not reserved in 2.6, so it may also be a function of the user's.
lambdaTerm : binding=abstraction | operands+=term* ;

abstraction : OPEN variables+=sortedName+ CLOSE body=term ;

decoratedName
    : '_' name=symbol indices+=index+
    | qualified=qualifiedName
    ;

qualifiedName : 'as' ( name=symbol | OPEN '_' name=symbol indices+=index+ CLOSE ) qualifier=sort ;

// A symbol is read as a sort, as the indices of `(as (_ emp Loc Cell) Bool)` are. z3 also takes
// a function with its signature, as in `(_ map (+ (Int Int) Int))`.
index
    : NUMERAL | HEXADECIMAL
    | OPEN overloaded=symbol OPEN domain+=sort+ CLOSE range=sort CLOSE
    | named=sort
    ;

matchCase
    : OPEN ( head=patternName | OPEN head=patternName fields+=patternName+ CLOSE ) body=term CLOSE
    ;

patternName : symbol | '_' ;

termAttribute
    : ':pattern' OPEN pattern+=term* CLOSE
    | ':no-pattern' excluded=term
    | ( KEYWORD | automatonKeyword ) value=attributeValue?
    ;

// Sorts

sort
    : name=symbol
    | OPEN ( '_' name=symbol indices+=NUMERAL+ | name=symbol operands+=sort+ ) CLOSE
    ;

sortedName : OPEN name=symbol declared=sort CLOSE ;

// S-expressions

attributeValue
    : NUMERAL | DECIMAL | HEXADECIMAL | BINARY | STRING | name=symbol
    | OPEN items+=sExpression* CLOSE
    ;

sExpression
    : value=attributeValue
    | keyword
    | '!' | '_' | 'as' | 'exists' | 'forall' | 'let' | 'match' | 'par' | 'set.comprehension'
    | 'sep.each'
    ;

keyword : KEYWORD | ':pattern' | ':no-pattern' | automatonKeyword ;

automatonKeyword : ':events' | ':states' | ':initial' | ':final' | ':rules' ;

symbol : SYMBOL | QUOTED_SYMBOL | 'lambda' | commandName ;

commandName
    : 'assert' | 'check-sat' | 'check-sat-assuming' | 'declare-const' | 'declare-datatype'
    | 'declare-datatypes' | 'declare-fun' | 'declare-heap' | 'declare-sort' | 'define-const'
    | 'define-fun' | 'define-fun-rec' | 'define-funs-rec' | 'define-sort' | 'echo' | 'exit'
    | 'get-assertions' | 'get-assignment' | 'get-info' | 'get-model' | 'get-option' | 'get-proof'
    | 'get-unsat-assumptions' | 'get-unsat-core' | 'get-value' | 'pop' | 'push' | 'reset'
    | 'reset-assertions' | 'set-info' | 'set-logic' | 'set-option'
    | 'check-entail' | 'get-biabduct' | 'get-frame' | 'get-frame-next' | 'get-pure' | 'prove-lemma'
    | 'get-interpolant' | 'get-interpolant-next' | 'get-interpolants'
    | 'define-automaton' | 'check-empty' | 'get-word'
    | 'declare-unknown' | 'require-entail' | 'get-definitions'
    | 'assume-lemma' | 'get-join' | 'declare-pred' | 'declare-sort-parameter'
    ;

// Tokens. They are tabulated at build time, so they must treat all characters beyond ASCII alike.

OPEN          : '(' ;
CLOSE         : ')' ;
NUMERAL       : DIGIT+ ;
DECIMAL       : DIGIT+ '.' DIGIT+ ;
HEXADECIMAL   : '#x' [0-9a-fA-F]+ ;
BINARY        : '#b' [01]+ ;
STRING        : '"' ( ~'"' | '""' )* '"' ;
SYMBOL        : [a-zA-Z~!@$%^&*_+=<>.?/-] SYMBOL_CHARACTER* ;
QUOTED_SYMBOL : '|' ~'|'* '|' ;
KEYWORD       : ':' SYMBOL_CHARACTER+ ;

BLANK   : [ \t\r\n\f\u000B]+ -> skip ;
COMMENT : ';' ~[\r\n]* -> skip ;

// These let the parser say what is wrong, and keep the lexer from failing. No rule accepts them, but
// for the bare dates of SL-COMP 2014: (set-info :version 2014-05-31).
UNCLOSED_STRING        : '"' ( ~'"' | '""' )* ;
UNCLOSED_QUOTED_SYMBOL : '|' ~'|'* ;
MALFORMED_NUMBER       : [0-9#] SYMBOL_CHARACTER* ;
STRAY_CHARACTER        : . ;

fragment DIGIT            : [0-9] ;
fragment SYMBOL_CHARACTER : [a-zA-Z0-9~!@$%^&*_+=<>.?/-] ;
